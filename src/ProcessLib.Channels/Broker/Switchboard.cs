namespace ProcessLib.Channels;

/// <summary>
/// Who holds each end. Every move and close passes through here, one at a time, so two ends that move at once need no agreement.
/// It counts on a node's one order of delivery: what a process sent before it told another comes first (MSG-19).
/// </summary>
internal sealed class Switchboard(ProcessContext process)
{
    // What one process can make the broker hold: its channels, and the frames that it left.
    private const int Allowance = 32 << 20;
    private const int ChannelCost = 2 << 10;

    private readonly Dictionary<Address, int> _charges = [];

    // From a random start, so that a member's news of an earlier broker's end is not taken for one of ours.
    private long _lastKey = -1 - (Frame.NewSecret() >>> 2);

    /// <summary>Starts a channel that has one end so far. Null if the member has too many.</summary>
    public End? Open(Member member, long key)
    {
        if (!TryCharge(member.Address, ChannelCost))
            return null;
        var end = new End(member.Address);
        member.Hold(end, key);
        return end;
    }

    public void Pair(Member member, long first, long second)
    {
        if (member.Ends.ContainsKey(first) || member.Ends.ContainsKey(second))
            return;
        if (Open(member, first) is { } end)
        {
            member.Hold(Complete(end), second);
            return;
        }

        process.Print($"closed a new channel of {member.Address}, which has too many open");
        member.Tell(new BrokerNotice.Closed(first));
        member.Tell(new BrokerNotice.Closed(second));
    }

    public void Introduce(End client, Member server, string service)
    {
        var end = Complete(client);
        server.Hold(end, _lastKey--);
        server.Tell(new BrokerNotice.Accept(end.Key, service, client.Holder!.Address));
        Link(end, client);
    }

    public void Release(End end, End? carrier, long ticket, Blob? remains)
    {
        // An end that is sent to a closed one, or into itself by however many others, can never be taken out again.
        var target = carrier?.Other;
        var outermost = target;
        while (outermost?.Within is { } within)
            outermost = within;
        if (end.Other is null || target is null || target.IsClosed || outermost == end || !target.Carried.TryAdd(ticket, end))
        {
            Close(end, remains);
            return;
        }

        Keep(end, remains);
        end.Holder!.Ends.Remove(end.Key);
        (end.Holder, end.Within, end.Key) = (null, target, ticket);
        end.Other.Holder?.Tell(new BrokerNotice.Unlink(end.Other.Key), end.Remains?.Frames);
    }

    public void Claim(Member member, long key, End? carrier, long ticket)
    {
        if (carrier is null || !carrier.Carried.Remove(ticket, out var end))
        {
            member.Tell(new BrokerNotice.Closed(key));
            return;
        }

        Discard(end);
        end.Within = null;
        member.Hold(end, key);
        if (end.Other!.IsClosed)
            member.Tell(new BrokerNotice.Closed(key), end.Other.Remains?.Frames);
        else if (end.Other.Holder is null)
            member.Tell(new BrokerNotice.Unlink(key), end.Other.Remains?.Frames);
        else
            Link(end, end.Other);
    }

    /// <summary>Closes an end, and all those in messages to it.</summary>
    public void Close(End first, Blob? remains)
    {
        Keep(first, remains);
        var closing = new Queue<End>([first]);
        while (closing.TryDequeue(out var end))
        {
            end.Holder?.Ends.Remove(end.Key);
            (end.IsClosed, end.Holder, end.Within) = (true, null, null);
            foreach (var carried in end.Carried.Values)
                closing.Enqueue(carried);
            end.Carried.Clear();
            if (end.Other is { IsClosed: false } other)
            {
                // The frames are kept after this too, as the holder may have sent its end on already.
                other.Holder?.Tell(new BrokerNotice.Closed(other.Key), end.Remains?.Frames);
                continue;
            }

            Discard(end);
            Discard(end.Other);
            Refund(end.Payer, ChannelCost);
        }
    }

    private static End Complete(End end) => end.Other = new End(end.Payer) { Other = end };

    // Neither may send until both links are in their mailboxes.
    private void Link(End first, End second)
    {
        var secret = Frame.NewSecret();
        Announce(first, secret);
        Announce(second, secret ^ 1);
        first.Holder!.Tell(new BrokerNotice.Go(first.Key));
        second.Holder!.Tell(new BrokerNotice.Go(second.Key));
    }

    private void Announce(End end, long secret)
    {
        var peer = end.Other!.Holder!.Address;
        process.Send(end.Holder!.Notice(new BrokerNotice.Link(end.Key, peer, secret)) with { Capabilities = [Capability.Messaging(peer)] });
    }

    private void Keep(End end, Blob? frames)
    {
        if (frames is null || end.Other is not { IsClosed: false })
            return;
        var payer = end.Holder!.Address;
        if (TryCharge(payer, frames.Bytes.Length))
            end.Remains = (new Blob(frames.Bytes), payer);
        else
            process.Print(
                $"{payer} has left over {Allowance >> 20} MiB unread in channels that it closed or moved. If an end moves now, its last messages are lost."
            );
    }

    private void Discard(End? end)
    {
        if (end?.Remains is not var (frames, payer))
            return;
        Refund(payer, frames.Bytes.Length);
        end.Remains = null;
    }

    private bool TryCharge(Address payer, int bytes)
    {
        var charged = _charges.GetValueOrDefault(payer);
        if (bytes > Allowance - charged)
            return false;
        _charges[payer] = charged + bytes;
        return true;
    }

    private void Refund(Address payer, int bytes)
    {
        if ((_charges[payer] = _charges.GetValueOrDefault(payer) - bytes) == 0)
            _charges.Remove(payer);
    }
}
