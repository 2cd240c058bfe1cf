using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>Which package's requests wait for now, and which packages are stopped. One thread at a time changes it; any may read.</summary>
internal sealed class PackageHolds
{
    private readonly ConcurrentDictionary<PackageId, bool> _stopped = new();
    private volatile PackageHold? _current;
    private int _begun;

    public PackageHold? Current => _current;

    /// <summary>
    /// A sender reads this before it looks for a hold, and again once it has looked up its target. If the two differ, what it found
    /// may be of the middle of a swap.
    /// </summary>
    public int Begun => Volatile.Read(ref _begun);

    public void Begin(PackageHold hold)
    {
        _current = hold;
        Interlocked.Increment(ref _begun);
    }

    public void End() => _current = null;

    /// <summary>Whether none of its processes may start.</summary>
    public bool IsStopped(PackageId package) => _stopped.ContainsKey(package);

    public void SetStopped(PackageId package, bool isStopped)
    {
        if (isStopped)
            _stopped[package] = true;
        else
            _stopped.TryRemove(package, out _);
    }
}
