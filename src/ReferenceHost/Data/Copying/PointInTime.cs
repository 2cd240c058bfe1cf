using Microsoft.Data.Sqlite;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A running node's data, or one package's, as it was at one moment. Nothing is copied then. Afterwards each writer first keeps what it
/// is about to change, unless that has been read already. So it has the writes that began before the moment, and with each of them all
/// that could have led to it. A failure to keep something fails the copy, and never the writer.
/// </summary>
internal sealed class PointInTime : IDisposable
{
    // Each takes three descriptors. Past this, a writer copies its database at once.
    private const int MostReaders = 64;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, FrozenFolder> _folders = [];
    private readonly Dictionary<string, FrozenDatabase> _databases = [];
    private readonly List<FrozenDatabase> _inUse = [];
    private readonly DataHome _home;
    private readonly string? _only;
    private readonly NameFolding _folding;
    private readonly KeptBytes _kept;
    private volatile Exception? _failure;
    private bool _isClosed;

    private PointInTime(DataHome home, PackageId? only)
    {
        (_home, _only, _folding) = (home, only?.ToString(), NameFolding.Of(home.Staging));
        _kept = new KeptBytes(home.Staging.NewPath());
    }

    /// <summary>Reads <c>node.db</c> as it was. Dispose it early, as the node's log cannot be emptied until then.</summary>
    public SqliteConnection Rows { get; private set; } = null!;

    /// <summary>One at a time.</summary>
    public static PointInTime Take(DataHome home, PackageId? only)
    {
        var moment = new PointInTime(home, only);
        try
        {
            var rows = moment.Rows = SqliteFile.Open(Path.Join(home.Path, NodeDatabase.FileName));
            home.Gate.PauseFiles(() => home.Database.Transact(() =>
            {
                SqliteFile.BeginReading(rows);
                home.Gate.Copy = moment;
            }));
            return moment;
        }
        catch
        {
            moment.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="FrozenFolder.MayBeSlow"/>
    public bool MayBeSlow(DrivePath? path, bool losesAll) =>
        path is not null && Covers(path.Package) && FindDrives(path.Package)?.MayBeSlow(path.Names, losesAll) == true;

    /// <summary>Whether <see cref="BeforeUse"/> has anything to do.</summary>
    public bool Awaits(PackageId package, string path) => Covers(package.ToString()) && DatabaseAt(path) is { IsFixed: false };

    public void BeforeAdd(DrivePath path) => Keep(path, folder => folder.BeforeAdd(path.Names));

    public void BeforeRemove(DrivePath path) => Keep(path, folder => folder.BeforeRemove(path.Names));

    public void BeforeOverwrite(DrivePath path, SafeFileHandle file, long start, long end)
    {
        // The file may have been moved here since, even from another package.
        Guard(() => _kept.FindHeld(file)?.Keep(file, start, end));
        Keep(path, folder => folder.BeforeOverwrite(path.Names, file, start, end));
    }

    /// <summary>Called on a database's turn, before it is opened or used.</summary>
    public void BeforeUse(PackageId package, string path)
    {
        if (!Awaits(package, path) || DatabaseAt(path) is not { } database)
            return;
        bool hasRoom;
        lock (_lock)
        {
            _inUse.RemoveAll(other => other.IsDone);
            if (hasRoom = _inUse.Count < MostReaders)
                _inUse.Add(database);
        }

        Guard(hasRoom ? database.Fix : () => database.Save(default));
    }

    public void BeforeDelete(PackageId package, string path)
    {
        if (!Covers(package.ToString()))
            return;
        Guard(() => DatabaseAt(path)?.Save(default));

        // Even after a failure, a reader must not outlast its file.
        DatabaseAt(path)?.Close();
    }

    /// <summary>Gives each database below a folder, as a path from there and a copy that the caller moves or deletes.</summary>
    public IEnumerable<(string Name, string Copy)> CopyDatabases(string folder, CancellationToken cancellationToken)
    {
        var paths = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.db", SearchOption.AllDirectories) : [];

        // One that was cleared just now may be missing from the listing. Those in use go first, as their logs grow until they are copied.
        var prefix = folder + Path.DirectorySeparatorChar;
        lock (_lock)
            paths = [.. _databases.Keys.Where(path => path.StartsWith(prefix, StringComparison.Ordinal)).Union(paths)];
        foreach (var path in paths)
        {
            if (DatabaseAt(path)!.Save(cancellationToken) is { } copy)
                yield return (Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'), copy);
            ThrowIfFailed();
        }
    }

    /// <summary>The packages that have a folder of drives. Some may have got theirs since, and then it reads as empty.</summary>
    public IEnumerable<string> PackagesWithDrives() => Directory.Exists(_home.Drives)
        ? Directory.GetDirectories(_home.Drives).Select(folder => DiskNames.OfThisSystem.FromDisk(Path.GetFileName(folder)))
        : [];

    public FrozenFolder DrivesOf(string package) => FindDrives(package) ?? throw new ObjectDisposedException(nameof(PointInTime));

    /// <summary>A folder whose writers say nothing, and which is therefore read as it is now.</summary>
    public FrozenFolder Unwatched(string folder) => new(folder, "", _kept, _folding, _home.Print);

    /// <summary>Call it once all has been read.</summary>
    public void ThrowIfFailed()
    {
        if (_failure is { } failure)
            throw new IOException($"Data that changed during the copy could not be kept: {failure.Message}", failure);
    }

    public void Dispose()
    {
        lock (_lock)
            _isClosed = true;
        foreach (var database in _databases.Values)
            database.Dispose();
        if (_home.Gate.Copy == this)
            _home.Gate.Copy = null;
        Rows?.Dispose();
        _kept.Dispose();
    }

    private bool Covers(string package) => _only is null || _only == package;

    private void Keep(DrivePath path, Action<FrozenFolder> keep)
    {
        if (Covers(path.Package) && FindDrives(path.Package) is { } folder)
            Guard(() => keep(folder));
    }

    private void Guard(Action keep)
    {
        try
        {
            if (_failure is null)
                keep();
        }
        catch (Exception e)
        {
            _failure ??= e;
        }
    }

    private FrozenFolder? FindDrives(string package)
    {
        lock (_lock)
        {
            var key = _folding.KeyOf(package);
            return _folders.GetValueOrDefault(key)
                ?? (_isClosed ? null : _folders[key] = new(_home.DrivesOf(package), "/" + package, _kept, _folding, _home.Print));
        }
    }

    private FrozenDatabase? DatabaseAt(string path)
    {
        lock (_lock)
            return _databases.GetValueOrDefault(path) ?? (_isClosed ? null : _databases[path] = new(path, _home));
    }
}
