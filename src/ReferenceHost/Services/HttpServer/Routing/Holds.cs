using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>The packages whose visitors wait, as their code is being replaced.</summary>
internal sealed class Holds
{
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<PackageId, Held> _held = [];
    private volatile int _count;
    private int _begun;

    /// <summary>How many holds there have been. If it changes during a lookup, that may have seen a package without its routes.</summary>
    public int Begun => Volatile.Read(ref _begun);

    public bool IsHeld(PackageId package) => _count > 0 && _held.ContainsKey(package);

    /// <summary>Ends when the package that a path belongs to is released. Null if it is not held.</summary>
    public Task? Of(string path) => _count > 0 && _held.TryGetValue(PackageOf(path), out var held) ? held.Released.Task : null;

    public IDisposable Begin(PackageId package)
    {
        lock (_gate)
        {
            _held.GetOrAdd(package, _ => new Held()).Holders++;
            _count = _held.Count;
            Interlocked.Increment(ref _begun);
        }

        return new Holder(this, package);
    }

    private static PackageId PackageOf(string path) => (PathSpelling.ProcessOf(path) ?? SystemProcesses.Homepage).Package;

    private void End(PackageId package)
    {
        lock (_gate)
        {
            var held = _held[package];
            if (--held.Holders > 0)
                return;
            _held.TryRemove(package, out _);
            _count = _held.Count;
            held.Released.SetResult();
        }
    }

    private sealed class Held
    {
        public TaskCompletionSource Released { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Holders { get; set; }
    }

    private sealed class Holder(Holds holds, PackageId package) : IDisposable
    {
        private int _isDisposed;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
                holds.End(package);
        }
    }
}
