namespace ProcessLib.Channels;

// Numbering and credit. An end keeps each frame until its peer has taken it, and sends those again whenever either end has a
// new holder. So a former holder forwards nothing, and may end at once.
public sealed unsafe partial class MessageChannel
{
    private readonly Queue<byte[]> _unread = new();
    private readonly Queue<ReadOnlyMemory<byte>> _inbox = new();

    // Counts of messages since the channel was made: ours, and how many of them the peer has taken.
    private long _sent;
    private long _credited;

    // The peer's: those that came, that the app took, and that the peer knows it took.
    private long _received;
    private long _taken;
    private long _announced;

    private int _unreadBytes;
    private int _inboxBytes;
    private int _owedBytes;

    private Address? _peer;
    private bool _isPeerLocal;
    private bool _mayTransmit;
    private bool _isPeerClosed;

    // Whether the hub and the broker have forgotten it. Its inbox can outlast that.
    private bool _isRetired;

    /// <summary>What the frames to this end show, while it has a peer.</summary>
    internal long Secret { get; private set; }

    internal void Link(Address peer, long secret)
    {
        Unlink();
        if (_isPeerClosed)
            return;
        (_peer, Secret, _isPeerLocal) = (peer, secret, peer == Hub.Process.Address);
        Hub.Links[secret] = this;
    }

    internal void Unlink()
    {
        if (_peer is not null)
            Hub.Links.Remove(Secret);
        (_peer, _mayTransmit) = (null, false);
    }

    /// <summary>Starts to use a new link, by sending all that the peer may have missed.</summary>
    internal void Go()
    {
        _mayTransmit = _peer is not null;
        var sequence = _credited;

        // A copy, as a peer in this process gives credit at once.
        foreach (var frame in _unread.ToArray())
            Transmit(frame, FrameKind.Message, sequence++);

        // The last credit may have gone to a former holder.
        if (_taken != 0)
            Signal(FrameKind.Credit);
    }

    /// <summary>Takes a frame that has this end's secret. The node vouches for <paramref name="source"/>.</summary>
    internal void OnFrame(Address source, Frame* header, in ReadOnlyMemory<byte> frame)
    {
        if (!source.Equals(_peer))
            return;
        for (; _credited < header->Taken && _credited < _sent; _credited++)
            _unreadBytes -= _unread.Dequeue().Length;
        var kind = header->Kind;
        if (kind == FrameKind.Message)
        {
            Store(header->Sequence, frame);
            CreditIfDue();
        }
        else if (kind == FrameKind.Moved)
        {
            Unlink();
        }
        else if (kind == FrameKind.Closed && header->Sequence == _received)
        {
            OnPeerClosed(default);
        }

        Changed();
    }

    /// <summary>Notes that the peer has no holder, and takes in the frames that it left with the broker.</summary>
    internal void OnPeerLeft(ReadOnlyMemory<byte> remains)
    {
        foreach (var frame in Packing.UnpackFrames(remains) ?? [])
        {
            fixed (byte* start = frame.Span)
                Store(((Frame*)start)->Sequence, frame);
        }

        Unlink();
        Changed();
    }

    internal void OnPeerClosed(ReadOnlyMemory<byte> remains)
    {
        OnPeerLeft(remains);
        _isPeerClosed = true;
        _unread.Clear();
        RetireIfDone();
        Changed();
    }

    /// <summary>Ends a channel that cannot go on. Both ends see it closed, and keep what has come.</summary>
    internal void Break()
    {
        Retire();
        _isPeerClosed = true;
        Changed();
    }

    private void Store(long sequence, in ReadOnlyMemory<byte> frame)
    {
        if (sequence < _received || _isPeerClosed)
            return;
        if (sequence > _received || _received - _taken >= Capacity || _inboxBytes >= ByteCapacity)
        {
            var cause = sequence > _received ? "the node refused one of its messages" : "it sent more than a channel holds";
            Hub.Process.Print($"closed a channel to {_peer?.ToString() ?? "another process"}: {cause}");
            Break();
            return;
        }

        _inbox.Enqueue(frame);
        _inboxBytes += frame.Length;
        _received++;
    }

    /// <summary>Credit rides on messages. It gets a frame of its own only when half the room is owed, or the peer has none left.</summary>
    private void CreditIfDue()
    {
        var owed = _taken - _announced;
        if (owed > 0 && _mayTransmit && (_isPeerLocal || owed >= Capacity / 2 || _owedBytes >= ByteCapacity / 2
            || _received - _announced >= Capacity || _owedBytes + _inboxBytes >= ByteCapacity))
        {
            Signal(FrameKind.Credit);
        }
    }

    private void Signal(FrameKind kind) => Transmit(new byte[Frame.Size], kind, _sent);

    private void Transmit(byte[] frame, FrameKind kind, long sequence)
    {
        fixed (byte* start = frame)
        {
            var header = (Frame*)start;
            header->Kind = kind;
            header->Sequence = sequence;
            if (!_mayTransmit)
                return;
            header->Link = Secret ^ 1;
            header->Taken = _announced = _taken;
            _owedBytes = 0;
            if (!_isPeerLocal)
                Hub.Platform.SendRequest(new Request(_peer!, frame));
            else if (Hub.Links.TryGetValue(header->Link, out var other))
                other.OnFrame(_peer!, header, frame);
        }
    }

    // The channels in the inbox can be claimed only while the broker knows this end.
    private void RetireIfDone()
    {
        if (_isPeerClosed && _received == _taken)
            Retire();
    }

    private void Retire()
    {
        if (!_isRetired)
            Detach(new BrokerRequest.Close(Key), FrameKind.Closed);
    }

    // The peer may be on the move, and so have missed frames. The broker keeps them for its next holder.
    private void Detach(BrokerRequest news, FrameKind signal)
    {
        _isRetired = true;
        Hub.Ends.Remove(Key);
        Hub.Session?.Tell(news, _unread.Count > 0 ? Packing.Pack(UnreadFrames()) : null);
        Signal(signal);
        Unlink();
        _unread.Clear();
    }

    private ReadOnlyMemory<byte>[] UnreadFrames() => Array.ConvertAll(_unread.ToArray(), frame => new ReadOnlyMemory<byte>(frame));
}
