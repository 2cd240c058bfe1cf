using System.Collections.Concurrent;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The contents of program files, for as long as someone else keeps them, as the Wasm runtime does for a loaded program. Spawning
/// that again then costs opening its file, but neither reading nor comparing it.
/// </summary>
internal sealed class KnownPrograms
{
    // A file's times come from a coarse clock, so a second change within one tick would not show.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<FileStamp, WeakReference<FrozenBytes>> _known = new();

    /// <summary>Gives a stamp that any later change to the file will alter, or null if there is none to trust.</summary>
    public static FileStamp? StampOf(SafeFileHandle file) =>
        OperatingSystem.IsLinux() && Posix.Stamp(file) is { HasFineTime: true } stamp && DateTime.UtcNow - stamp.ChangedAt > Settling
            ? stamp
            : null;

    public FrozenBytes? Find(FileStamp stamp) =>
        _known.TryGetValue(stamp, out var entry) && entry.TryGetTarget(out var bytes) ? bytes : null;

    public void Add(FileStamp stamp, FrozenBytes bytes)
    {
        foreach (var entry in _known.Where(entry => !entry.Value.TryGetTarget(out _)))
            _known.TryRemove(entry);
        _known[stamp] = new(bytes);
    }
}
