namespace ProcessLib.ReferenceHost;

/// <summary>Counts a node's processes that could run but have no core, which tells a <see cref="Doorbell"/> how best to wait.</summary>
internal sealed class Crowd
{
    private readonly int _threshold = 2 * Environment.ProcessorCount;
    private int _queued;

    public bool IsThick => Volatile.Read(ref _queued) > _threshold;

    public void Join() => Interlocked.Increment(ref _queued);

    public void Leave() => Interlocked.Decrement(ref _queued);
}
