namespace ProcessLib.ReferenceHost;

/// <summary>Counts a node's processes that could run but have no core, which tells a <see cref="WakeSignal"/> how best to wait.</summary>
internal sealed class CoreContention
{
    private readonly int _threshold = 2 * Environment.ProcessorCount;
    private int _waiting;

    public bool IsHigh => Volatile.Read(ref _waiting) > _threshold;

    public void Join() => Interlocked.Increment(ref _waiting);

    public void Leave() => Interlocked.Decrement(ref _waiting);
}
