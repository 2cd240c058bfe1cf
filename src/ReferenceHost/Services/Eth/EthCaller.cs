using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What one run of a process, or one other node, has under way. A node can claim any process id, so all of its processes count as one.
/// </summary>
internal sealed class EthCaller(ServiceContext node)
{
    private static readonly TimeSpan WriterMemory = TimeSpan.FromMinutes(10);

    private readonly long _born = node.Time.GetTimestamp();
    private long _queuedBytes;
    private long _freshUntil;

    // When it will have earned back all the actions that it has sent. Only its own lane touches this.
    private TimeSpan _paidUpAt;

    public SemaphoreSlim Turns { get; } = new(node.Limits.MaxEthCalls);

    public ConcurrentDictionary<(Address Owner, ulong Id), Subscription> Subscriptions { get; } = [];

    /// <summary>Whether it has lately sent a transaction, whose effect a cached result might lack.</summary>
    public bool IsWriter => Age.Ticks < Volatile.Read(ref _freshUntil);

    /// <summary>Whether forgetting it would change nothing.</summary>
    public bool IsIdle => Subscriptions.IsEmpty && Turns.CurrentCount == node.Limits.MaxEthCalls && _paidUpAt <= Age && !IsWriter;

    private TimeSpan Age => node.Time.GetElapsedTime(_born);

    public void NoteWrite() => Volatile.Write(ref _freshUntil, (Age + WriterMemory).Ticks);

    /// <summary>Counts an action from another node. False if it is one too many (ETH-29).</summary>
    public bool TryAct()
    {
        var now = Age;
        var paidUpAt = (_paidUpAt > now ? _paidUpAt : now) + node.Limits.EthRelayInterval;
        if (paidUpAt - now > node.Limits.EthRelayInterval * node.Limits.MaxEthRelayBurst)
            return false;
        _paidUpAt = paidUpAt;
        return true;
    }

    /// <summary>Takes room for an update. The last one may overhang.</summary>
    public bool TryQueue(int bytes)
    {
        if (Interlocked.Add(ref _queuedBytes, bytes) - bytes < node.Limits.MaxEthQueueBytes)
            return true;
        Dequeue(bytes);
        return false;
    }

    public void Dequeue(int bytes) => Interlocked.Add(ref _queuedBytes, -bytes);
}
