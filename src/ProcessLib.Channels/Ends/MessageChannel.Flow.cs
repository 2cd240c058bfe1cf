using System.Runtime.CompilerServices;

namespace ProcessLib.Channels;

// Numbering and credit. An end keeps each frame until its peer has taken it, and sends those again whenever either end has a
// new holder. So a former holder forwards nothing, and may end at once.
// A message's path is marked for inlining, which a component's interpreter otherwise does only for the smallest methods.
public sealed unsafe partial class MessageChannel
{
    // Ours that the peer may not have taken, and the peer's that the app has not.
    private readonly FrameQueue _unread = new();
    private readonly FrameQueue _inbox = new();

    // How many messages the peer knows that the app took, and the bytes of those taken since.
    private long _announced;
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
        var sequence = _unread.First;

        // A copy, as a peer in this process gives credit at once. That must not let a post or a call overtake these.
        _isBusy = true;
        foreach (var frame in _unread.ToArray())
            Transmit(frame, FrameKind.Message, sequence++);
        _isBusy = false;

        // The last credit may have gone to a former holder.
        if (_inbox.First != 0)
            Signal(FrameKind.Credit);
        if (_hasQueues)
            Changed();
    }

    /// <summary>Takes a frame that has this end's secret. The node vouches for <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void OnFrame(Address source, Frame* header, byte[] frame)
    {
        if (!source.Equals(_peer))
            return;
        for (var unread = _unread; unread.First < header->Taken && !unread.IsEmpty;)
            unread.Take();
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
        else if (kind == FrameKind.Closed && header->Sequence == _inbox.End)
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
            fixed (byte* start = frame)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(long sequence, byte[] frame)
    {
        var inbox = _inbox;
        if (sequence < inbox.End || _isPeerClosed)
            return;
        if (sequence == inbox.End && !inbox.IsFull)
            inbox.Add(frame);
        else
            Reject(sequence);
    }

    private void Reject(long sequence)
    {
        var cause = sequence > _inbox.End ? "the node refused one of its messages" : "it sent more than a channel holds";
        Hub.Process.Print($"closed a channel to {PeerName}: {cause}");
        Break();
    }

    /// <summary>Credit rides on messages. It gets a frame of its own only when half the room is owed, or the peer has none left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CreditIfDue()
    {
        var inbox = _inbox;
        var owed = inbox.First - _announced;
        if (owed > 0 && _mayTransmit && (_isPeerLocal || owed >= Capacity / 2 || _owedBytes >= ByteCapacity / 2
            || inbox.End - _announced >= Capacity || _owedBytes + inbox.Bytes >= ByteCapacity))
        {
            Signal(FrameKind.Credit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Signal(FrameKind kind) => Transmit(new byte[Frame.Size], kind, _unread.End);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Transmit(byte[] frame, FrameKind kind, long sequence)
    {
        fixed (byte* start = &frame[0])
        {
            var header = (Frame*)start;
            header->Kind = kind;
            header->Sequence = sequence;
            if (!_mayTransmit)
                return;
            header->Link = Secret ^ 1;
            header->Taken = _announced = _inbox.First;
            _owedBytes = 0;
            if (!_isPeerLocal)
                Hub.Platform.SendBody(_peer!, frame);
            else
                HandOver(header, frame);
        }
    }

    // Inlined, it would repeat the whole receiving side in the sending one.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void HandOver(Frame* header, byte[] frame)
    {
        if (Hub.Links.TryGetValue(header->Link, out var other))
            other.OnFrame(_peer!, header, frame);
    }

    // The channels in the inbox can be claimed only while the broker knows this end.
    private void RetireIfDone()
    {
        if (_isPeerClosed && _inbox.IsEmpty && _calls is not { HasKept: true })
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
        Hub.Session?.Tell(news, _unread.IsEmpty ? null : Packing.PackFrames(_unread.ToArray()));
        Signal(signal);
        Unlink();
        _unread.Clear();
    }
}
