using System.IO.Enumeration;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What one package's files take. It is measured at the first write and then kept by addition. Files can also go behind
/// the service's back, through WASI, so it is measured again before a refusal, unless that was done just now.
/// </summary>
internal sealed class DiskQuota(string package, string folder, ServiceContext context)
{
    public const long EntryBytes = NodeLimits.DiskEntryBytes;

    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(10);

    private static readonly int LongestPath = OperatingSystem.IsWindows() ? int.MaxValue : OperatingSystem.IsLinux() ? 4096 : 1024;

    private readonly Lock _gate = new();
    private readonly PackageId? _id = PackageId.TryParse(package, out var id) ? id : null;
    private long _used;
    private long? _measuredAt;
    private bool _isWhole = true;

    /// <summary>The first time, this reads the package's folders.</summary>
    public long Used
    {
        get
        {
            lock (_gate)
            {
                if (_measuredAt is not null)
                    return _used;
            }

            return Remeasure();
        }
    }

    public static long CostOf(FileMetadata? entry) => entry is null ? 0 : EntryBytes + entry.Length;

    /// <summary>The cost of all that is in a directory.</summary>
    public static long Measure(string directory, CancellationToken cancellationToken) => Measure(directory, out _, cancellationToken);

    /// <summary>
    /// Moves can put a tree deeper than any path reaches. Then <paramref name="isWhole"/> is false, and the cost too low.
    /// </summary>
    private static long Measure(string directory, out bool isWhole, CancellationToken cancellationToken)
    {
        var reachedAll = isWhole = true;
        if (!Directory.Exists(directory))
            return 0;
        var costs = new FileSystemEnumerable<long>(
            directory,
            (ref entry) => EntryBytes + (DiskEntry.TypeOf(entry.Attributes) == FileType.File ? entry.Length : 0),
            new EnumerationOptions { AttributesToSkip = 0, RecurseSubdirectories = true })
        {
            ShouldIncludePredicate = (ref entry) => IsInReach(ref entry) || (reachedAll = false),
            ShouldRecursePredicate = (ref entry) => IsInReach(ref entry) && DiskEntry.TypeOf(entry.Attributes) == FileType.Directory,
        };
        Int128 total = 0;
        foreach (var cost in costs)
        {
            cancellationToken.ThrowIfCancellationRequested();
            total += cost;
        }

        isWhole = reachedAll;
        return long.CreateSaturating(total);

        static bool IsInReach(ref FileSystemEntry entry) =>
            Encoding.UTF8.GetByteCount(entry.Directory) + 1 + Encoding.UTF8.GetByteCount(entry.FileName) < LongestPath;
    }

    /// <summary>Counts a change that is about to be made, or refuses it. A change that frees space is never refused.</summary>
    public async ValueTask<Claim> ClaimAsync(long bytes)
    {
        if (bytes > 0 && TryTake(bytes, out var isStale) is false)
        {
            if (isStale)
            {
                await context.MoveToOwnThread();
                Remeasure();
            }

            if (!TryTake(bytes, out _))
            {
                if (!_isWhole)
                    throw new RefusedException(
                        $"Some files of {package} have too long a path to be counted. Move them up, or delete them.");
                var most = context.Limits.MaxPackageFileBytes;
                throw new RefusedException(bytes > most - Used
                    ? $"The files of {package} would pass {most} bytes. Delete some, or raise NodeLimits.MaxPackageFileBytes."
                    : $"{package} would store more than Budget.MaxDiskBytes or NodeLimits.MaxTotalDiskBytes allows. " +
                        "Delete some of its data, or raise that.");
            }
        }

        return new Claim(this, bytes);
    }

    public void Release(long bytes)
    {
        lock (_gate)
            _used = Math.Max(0, _used - bytes);
    }

    /// <summary>Has the next write measure again.</summary>
    public void Invalidate()
    {
        lock (_gate)
            _measuredAt = null;
    }

    private long Remeasure()
    {
        var used = Measure(folder, out var isWhole, context.Stopping);
        lock (_gate)
            (_used, _isWhole, _measuredAt) = (used, isWhole, context.Time.GetTimestamp());
        return used;
    }

    private bool TryTake(long bytes, out bool isStale)
    {
        long counted;
        bool isMeasured;
        lock (_gate)
            (counted, isMeasured) = (_used, _measuredAt is not null);
        var room = isMeasured && _id is not null ? context.DiskRoomOf(_id) : long.MaxValue;
        lock (_gate)
        {
            // Another write may have been counted since the room was asked for.
            var fits = isMeasured && _isWhole && bytes <= context.Limits.MaxPackageFileBytes - _used && bytes + (_used - counted) <= room;
            isStale = !fits && (_measuredAt is not { } then || context.Time.GetElapsedTime(then) >= Fresh);
            _used += fits ? bytes : 0;
            return fits;
        }
    }

    /// <summary>A change in use, which is undone on dispose unless it was kept.</summary>
    internal sealed class Claim(DiskQuota quota, long bytes) : IDisposable
    {
        private bool _kept;

        public void Keep() => _kept = true;

        public void Dispose()
        {
            if (_kept ? bytes < 0 : bytes > 0)
                quota.Release(Math.Abs(bytes));
        }
    }
}
