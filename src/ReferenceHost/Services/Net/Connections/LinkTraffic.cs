namespace ProcessLib.ReferenceHost;

/// <summary>What one end of a link has written and read, from which a test that has both ends can tell that nothing is on its way.</summary>
/// <param name="id">The same at both ends.</param>
/// <param name="peer">The node at the other end.</param>
internal sealed class LinkTraffic(ulong id, string peer)
{
    private long _written;
    private long _read;
    private volatile Task _delivery = Task.CompletedTask;

    public ulong Id => id;

    public string Peer => peer;

    public void CountWritten() => Interlocked.Increment(ref _written);

    public void CountRead(Task delivery)
    {
        _delivery = delivery;
        Interlocked.Increment(ref _read);
    }

    /// <summary>Whether this end has passed on all that the other wrote, or is held up by a full mailbox.</summary>
    public bool HasCaughtUpWith(LinkTraffic other) => !_delivery.IsCompleted || Volatile.Read(ref _read) == Volatile.Read(ref other._written);
}
