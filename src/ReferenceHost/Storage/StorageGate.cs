using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>What is being done to a package's data from outside its services.</summary>
[Flags]
internal enum DataHold
{
    None = 0,

    /// <summary>It may be rolled back, so other packages' writes to its databases wait.</summary>
    Outsiders = 1,

    /// <summary>Its databases are being replaced, so no request for them is carried out.</summary>
    Everyone = 2,

    /// <summary>What its ended processes left queued, and statements on its databases, fail at once.</summary>
    CutOff = 4,

    /// <summary>The disk failed while it was replaced. A later try will replace whatever is written now, so nothing may be.</summary>
    Unfinished = 8,
}

/// <summary>
/// Where the VFS and the database services meet whoever copies or replaces their files. They say what they are about to change, so that
/// a <see cref="PointInTime"/> can keep it first.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A service's late work may still use the lock, whose events have finalizers.")]
internal sealed class StorageGate(Scheduler? scheduler = null)
{
    private readonly Lock _gate = new();
    private readonly ReaderWriterLockSlim _fileChanges = new();
    private readonly KeyedGate<string> _databaseFiles = new();
    private volatile ImmutableDictionary<string, DataHold> _holds = ImmutableDictionary<string, DataHold>.Empty;
    private volatile TaskCompletionSource _holdsChanged = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile PointInTime? _copy;

    /// <summary>The copy that is being made. All services see it at one moment, which is what makes it one point in time.</summary>
    public PointInTime? Copy
    {
        get => _copy;
        set => _copy = value;
    }

    /// <summary>
    /// Writes to a package's databases, of both kinds, take these turns if it has a budget: each may use all the room that it finds.
    /// </summary>
    public KeyedGate<PackageId> Growth { get; } = new(scheduler is null ? null : scheduler.WaitAsync);

    public bool Has(PackageId package, DataHold hold) => !_holds.IsEmpty && Has(package.ToString(), hold);

    public void Set(PackageId package, DataHold hold, bool isOn)
    {
        lock (_gate)
        {
            var (key, changed) = (package.ToString(), _holdsChanged);
            var holds = isOn ? _holds.GetValueOrDefault(key) | hold : _holds.GetValueOrDefault(key) & ~hold;
            _holds = holds == DataHold.None ? _holds.Remove(key) : _holds.SetItem(key, holds);
            _holdsChanged = new(TaskCreationOptions.RunContinuationsAsynchronously);
            changed.SetResult();
        }
    }

    /// <summary>Ends once the package has none of those holds.</summary>
    public async Task WaitAsync(PackageId package, DataHold hold, CancellationToken cancellationToken)
    {
        for (var changed = _holdsChanged.Task; Has(package, hold); changed = _holdsChanged.Task)
        {
            using (scheduler?.Awaiting(changed, cancellationToken))
                await (scheduler?.WaitAsync(changed, cancellationToken) ?? changed.WaitAsync(cancellationToken)).ConfigureAwait(false);
        }
    }

    public void ThrowIfUnfinished(PackageId package)
    {
        if (!_holds.IsEmpty)
            ThrowIfUnfinished(package.ToString());
    }

    /// <summary>Put it, or one of the three that follow, around the system calls that change a drive, with no await in between.</summary>
    public FileChange ChangingFiles()
    {
        _fileChanges.EnterReadLock();
        return new FileChange(_fileChanges);
    }

    /// <summary>The name may be new. Here and below, the path is a resolved one.</summary>
    public FileChange Adding(DrivePath path)
    {
        var change = Changing(path);
        _copy?.BeforeAdd(path);
        return change;
    }

    /// <summary>Those bytes of the open file change, or its length does.</summary>
    public FileChange Overwriting(DrivePath path, SafeFileHandle file, long start, long end)
    {
        var change = Changing(path);
        _copy?.BeforeOverwrite(path, file, start, end);
        return change;
    }

    /// <summary>Whatever has the name is deleted, replaced, or moved to another.</summary>
    public FileChange Removing(DrivePath path, DrivePath? movedTo = null)
    {
        if (movedTo is not null)
            ThrowIfUnfinished(movedTo.Package);
        var change = Changing(path);
        _copy?.BeforeRemove(path);
        if (movedTo is not null)
            _copy?.BeforeRemove(movedTo);
        return change;
    }

    /// <summary>Runs brief work between changes to drives.</summary>
    public void PauseFiles(Action work)
    {
        _fileChanges.EnterWriteLock();
        try
        {
            work();
        }
        finally
        {
            _fileChanges.ExitWriteLock();
        }
    }

    /// <summary>
    /// Hold it to open, close, create or delete a database. SQLite answers "locked" to one who opens while another closes.
    /// </summary>
    public KeyedGate<string>.Turn LockDatabaseFile(string path) => _databaseFiles.EnterAsync(path).AsTask().GetAwaiter().GetResult();

    /// <summary>As <see cref="LockDatabaseFile"/>, once no copy needs the file any more.</summary>
    public KeyedGate<string>.Turn LockToDelete(PackageId package, string path)
    {
        while (true)
        {
            var copy = _copy;
            copy?.BeforeDelete(package, path);
            var turn = LockDatabaseFile(path);
            if (_copy == copy)
                return turn;
            turn.Dispose();
        }
    }

    private bool Has(string package, DataHold hold) => (_holds.GetValueOrDefault(package) & hold) != 0;

    private void ThrowIfUnfinished(string package)
    {
        if (Has(package, DataHold.Unfinished))
            throw new RefusedException($"The data of {package} is half replaced, as the disk failed. The node's next boot finishes that.");
    }

    private FileChange Changing(DrivePath path)
    {
        ThrowIfUnfinished(path.Package);
        return ChangingFiles();
    }

    public readonly struct FileChange(ReaderWriterLockSlim changes) : IDisposable
    {
        public void Dispose() => changes.ExitReadLock();
    }
}
