using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Where one thread sleeps. Each <see cref="Unpark"/> ends one <see cref="Park"/>, whichever comes first. On Linux it is a POSIX
/// semaphore, as .NET's own waits wake a thread while they hold a mutex that it needs, which doubles the system calls.
/// </summary>
internal sealed partial class ThreadParker
{
    // Room for the sem_t of any C library. It holds nothing in the kernel, so it needs no destroying.
    private readonly long[]? _posix = OperatingSystem.IsLinux() ? GC.AllocateArray<long>(4, pinned: true) : null;
    private readonly object _gate = new();
    private bool _isWoken;

    public ThreadParker()
    {
        if (_posix is not null)
            _ = sem_init(_posix, 0, 0);
    }

    public void Park()
    {
        if (_posix is not null)
        {
            // It fails only when a signal interrupts it.
            while (sem_wait(_posix) != 0)
                continue;
            return;
        }

        lock (_gate)
        {
            while (!_isWoken)
                Monitor.Wait(_gate);
            _isWoken = false;
        }
    }

    public void Unpark()
    {
        if (_posix is not null)
        {
            _ = sem_post(_posix);
            return;
        }

        lock (_gate)
        {
            _isWoken = true;
            Monitor.Pulse(_gate);
        }
    }

    [LibraryImport("libc")]
    private static partial int sem_init(Span<long> semaphore, int isShared, uint value);

    [LibraryImport("libc")]
    private static partial int sem_wait(Span<long> semaphore);

    [LibraryImport("libc")]
    private static partial int sem_post(Span<long> semaphore);
}
