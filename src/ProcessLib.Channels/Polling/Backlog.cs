namespace ProcessLib.Channels;

/// <summary>The posts that wait for room in one channel. It lasts until they are sent or the channel closes.</summary>
internal sealed class Backlog(Outbox outbox, MessageChannel channel)
{
    private const int LingerSeconds = 30;

    private readonly Queue<byte[]> _frames = [];
    private Alarm? _linger;
    private bool _hasMoved;

    public Outbox Outbox { get; } = outbox;

    public int Count => _frames.Count;

    public long Bytes { get; private set; }

    /// <summary>Whether it ended with posts that were not sent.</summary>
    public bool IsDropped { get; private set; }

    public void Add(byte[] frame)
    {
        _frames.Enqueue(frame);
        Charge(Frame.CostOf(frame));
    }

    public byte[] Take()
    {
        var frame = _frames.Dequeue();
        Charge(-Frame.CostOf(frame));
        _hasMoved = true;
        return frame;
    }

    /// <summary>Goes on after its channel was disposed, for as long as the other end goes on reading.</summary>
    public void Linger()
    {
        _hasMoved = false;
        _linger = channel.Hub.Process.Alarms.Set(TimeSpan.FromSeconds(LingerSeconds), _ =>
        {
            if (_hasMoved)
                Linger();
            else
                Abort($"the channel was disposed, and the other end took nothing for {LingerSeconds} s");
        });
    }

    /// <summary>Closes the channel, so that its reader sees the end of it and never a gap.</summary>
    public void Abort(string cause)
    {
        channel.Hub.Process.Print($"closed a channel to {channel.PeerName} with {Count} posted messages unsent: {cause}");
        End();
        channel.Break();
    }

    public void End()
    {
        IsDropped = Count > 0;
        _frames.Clear();
        Charge(-Bytes);
        _linger?.Cancel();
        channel.Backlog = null;
        Outbox.Remove(this);
    }

    private void Charge(long bytes)
    {
        Bytes += bytes;
        Outbox.Bytes += bytes;
    }
}
