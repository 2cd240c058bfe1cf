using System.Buffers.Binary;
using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What waits to go to one node, and the links to it (CON-1). Whoever finds the queue idle empties it: on the sender's own thread while
/// that takes no waiting, and otherwise on a new one. The table's lock guards all its state.
/// </summary>
internal sealed class Peer(string name, LocalNode local, PeerTable table)
{
    // What a sender's own thread will do for a peer.
    private const int MostInlineBytes = 64 << 10;
    private const int MostInlineMessages = 32;

    // The message that is being written stays at its head.
    private readonly Queue<(Envelope Envelope, long Size)> _queue = new();
    private readonly ByteBudget _room = new(local.Limits.MaxPeerQueueBytes);
    private CancellationTokenSource? _dial;
    private long _sentAt = Stopwatch.GetTimestamp();

    public string Name => name;

    /// <summary>Null until the directory has answered.</summary>
    public NodeIdentity? Identity { get; set; }

    /// <summary>
    /// The first is for sending. There is a second when both nodes dialled at once: each side then stays with the link that it
    /// had first and reads both, so that nothing is lost or overtaken.
    /// </summary>
    public List<Link> Links { get; } = [];

    /// <summary>Whether some thread is emptying the queue.</summary>
    public bool IsBusy { get; private set; }

    /// <summary>Whether it counts against <see cref="NodeLimits.MaxPeerDials"/>.</summary>
    public bool WasDialled { get; init; }

    public bool HasProxyLink => Links.Exists(link => link.IsProxy);

    public long ActiveAt => Links.Aggregate(_sentAt, (latest, link) => Math.Max(latest, Math.Max(link.OpenedAt, link.HeardAt)));

    /// <summary>
    /// As <see cref="ByteBudget.Take"/>. If <paramref name="mustPump"/>, the caller owes a <see cref="Pump"/> outside the lock.
    /// </summary>
    public Task? Enqueue(Envelope envelope, out bool mustPump)
    {
        var size = envelope.Size;
        var room = _room.Take(size);
        mustPump = room is null && !IsBusy;
        if (room is null)
        {
            _queue.Enqueue((envelope, size));
            (IsBusy, _sentAt) = (true, Stopwatch.GetTimestamp());
        }

        return room;
    }

    /// <summary>Called under the lock. Starts to dial, though nothing is queued, unless some thread is at work already.</summary>
    public bool TryBeginDial()
    {
        if (IsBusy)
            return false;
        IsBusy = true;
        local.Threads.Start($"dialling {name}", () =>
        {
            if (!Dial())
                FailAll();
            Pump(mayWait: true);
        });
        return true;
    }

    public void CancelDial() => _ = _dial?.CancelAsync();

    public void Pump(bool mayWait)
    {
        var hasJustDialled = false;
        for (var turn = 0; TryPeek(out var envelope, out var size, out var link); turn++)
        {
            if (!mayWait && (link is null || size > MostInlineBytes || turn == MostInlineMessages))
            {
                HandOver(begunOn: null);
                return;
            }

            if (link is null)
            {
                // A peer that hangs up after each handshake is not dialled for ever.
                hasJustDialled = !hasJustDialled && Dial();
                if (!hasJustDialled)
                    FailAll();
                continue;
            }

            var outcome = Write(link, envelope, size, mayWait);
            if (outcome == WriteOutcome.Begun)
            {
                HandOver(link);
                return;
            }

            hasJustDialled &= outcome != WriteOutcome.Sent;
            Conclude(link, outcome);
        }
    }

    public override string ToString()
    {
        var state = Links is [var link, ..] ? $"{(link.IsOutbound ? "dialled" : "accepted")}, {link.Peer.Routing}" : "connecting";
        return $"{name}: {state}; {_queue.Count} messages queued, quiet for {Stopwatch.GetElapsedTime(ActiveAt).TotalSeconds:0} s";
    }

    private bool TryPeek(out Envelope envelope, out long size, out Link? link)
    {
        lock (table.Gate)
        {
            IsBusy = _queue.TryPeek(out var next);
            (envelope, size, link) = (next.Envelope, next.Size, Links.Count > 0 ? Links[0] : null);
            if (!IsBusy)
                table.Settle(this);
            return IsBusy;
        }
    }

    private void HandOver(Link? begunOn) => local.Threads.Start($"sending to {name}", () =>
    {
        if (begunOn is not null)
            Conclude(begunOn, begunOn.Finish());
        Pump(mayWait: true);
    });

    private WriteOutcome Write(Link link, Envelope envelope, long size, bool mayWait)
    {
        var buffer = local.Buffers.Rent((int)Math.Min(2 * size, 2 * EnvelopeCodec.MaxBytes) + 256);
        try
        {
            var writer = new PackWriter(buffer) { Length = Link.LengthBytes };
            EnvelopeCodec.Write(writer, envelope, local.Notary.SignatureOf);
            var length = writer.Length - Link.LengthBytes;
            if (length > EnvelopeCodec.MaxBytes)
            {
                table.RefuseTooLarge(envelope);
                return WriteOutcome.Sent;
            }

            BinaryPrimitives.WriteInt32BigEndian(writer.Written, length);
            return link.Write(writer.Written, mayWait);
        }
        catch (Exception e)
        {
            // The queue must go on, whatever went wrong.
            local.Service.ReportFault($"sending to {name}", e);
            link.Abort();
            return WriteOutcome.Failed;
        }
        finally
        {
            local.Buffers.Return(buffer);
        }
    }

    private void Conclude(Link link, WriteOutcome outcome)
    {
        (Envelope Envelope, long Size) done;
        lock (table.Gate)
        {
            if (outcome != WriteOutcome.Sent)
                Links.Remove(link);
            if (outcome == WriteOutcome.Untouched)
                return;
            done = _queue.Dequeue();
            _room.Return(done.Size);
        }

        if (outcome == WriteOutcome.Failed)
            local.Envelopes.Fail(done.Envelope, SendErrorReason.Offline);
    }

    /// <summary>Says whether there is a link now, which may be one that the peer made meanwhile.</summary>
    private bool Dial()
    {
        using var dial = new CancellationTokenSource();
        lock (table.Gate)
        {
            if (table.IsClosed)
                return false;
            _dial = dial;
        }

        try
        {
            if (table.Adopt(local.Dialler.Dial(name, found => Identity = found, dial.Token), dial.Token) is { } read)
                local.Threads.Start($"reading from {name}", read);
        }
        catch (Exception e) when (Handshakes.IsConnectionFault(e))
        {
            local.Service.Print($"could not reach {name}: {e.Message}", 1);
        }
        catch (Exception e)
        {
            local.Service.ReportFault($"dialling {name}", e);
        }

        lock (table.Gate)
        {
            _dial = null;
            return Links.Count > 0;
        }
    }

    private void FailAll()
    {
        (Envelope Envelope, long Size)[] lost;
        lock (table.Gate)
        {
            lost = [.. _queue];
            _queue.Clear();
            _room.Clear();
        }

        foreach (var (envelope, _) in lost)
            local.Envelopes.Fail(envelope, SendErrorReason.Offline);
    }
}
