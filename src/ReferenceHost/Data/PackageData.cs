using Microsoft.Data.Sqlite;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Takes snapshots of a package's data, and replaces or deletes it. Call it in the installer's turn, while none of the package's processes
/// runs. One write to <c>node.db</c> changes the states and decides the rest, which is renames that a boot can repeat.
/// </summary>
internal sealed class PackageData
{
    // Real time: it bounds how long a package's leftover work can hold the installer up.
    private const long PatienceMilliseconds = 5000;

    private readonly Kernel _kernel;
    private readonly VfsService? _vfs;
    private readonly List<DatabaseService> _databases;
    private readonly DataCapabilities _capabilities;
    private readonly string _snapshots;

    public PackageData(Kernel kernel, NodeDatabase database, BuiltInServices services)
    {
        var gate = new StorageGate(kernel.Scheduler);
        (_kernel, _vfs, _databases) = (kernel, services.Find<VfsService>(), [.. services.All.OfType<DatabaseService>()]);
        (Home, Rows) = (new DataHome(kernel.Host, database, gate), new DataRows(database, kernel.NodeName));
        (_capabilities, _snapshots) = (new DataCapabilities(kernel, Rows), Path.Join(Home.Path, "snapshots"));
    }

    public DataHome Home { get; }

    public DataRows Rows { get; }

    /// <summary>Called after each step from the decision on, so that a test can stop the change there.</summary>
    public Action? AfterStep { get; set; }

    /// <summary>Once the services have started, and before the stored processes return: finishes what a crash cut short.</summary>
    public void Recover()
    {
        _vfs?.Gate = Home.Gate;
        _databases.ForEach(service => service.Pool.Gate = Home.Gate);
        try
        {
            FinishAll();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException($"Cannot finish replacing a package's data: {e.Message} Check the permissions in {Home.Path}.", e);
        }

        Array.ForEach(Home.Staging.Leftovers(), Home.Discard);
        _capabilities.Reload();
    }

    /// <summary>At boot, once the installer has removed the rows of old processes: ends a deletion that was cut short.</summary>
    public void ClearTraces()
    {
        try
        {
            if (Rows.NeedsScrub)
                Rows.Scrub();
        }
        catch (IOException e)
        {
            Home.Print($"could not clear deleted data out of {NodeDatabase.FileName}, and will try at the next boot: {e.Message}");
        }
    }

    /// <summary>
    /// Copies the package's states, its databases and its capabilities to them. Until <see cref="Discard"/>, other packages' writes to
    /// those databases wait, so that <see cref="Restore"/> undoes none that was answered.
    /// </summary>
    public void Snapshot(PackageId id, string name, CancellationToken cancellationToken = default)
    {
        FinishAll();
        var staged = Home.Staging.NewPath();
        Home.Gate.Set(id, DataHold.Outsiders, true);
        try
        {
            Settle(id);
            var folder = DataFolder.Create(staged, withDrives: false);
            Copy(id, moment => Save(moment, id, folder, cancellationToken));
            if (Home.FlushToDisk)
                folder.Flush();
            Home.Move(staged, Path.Join(_snapshots, name));
        }
        catch
        {
            Home.Gate.Set(id, DataHold.Outsiders, false);
            Home.Discard(staged);
            throw;
        }
    }

    /// <summary>Puts a snapshot back, which uses it up. False if there is none, as after an earlier call.</summary>
    public bool Restore(PackageId id, string name)
    {
        FinishAll();
        var folder = new DataFolder(Path.Join(_snapshots, name));
        if (!Directory.Exists(folder.Path))
            return false;
        Replace(id, folder);
        return true;
    }

    /// <summary>Deletes a snapshot, if it is still there, and lets other packages write again. It does not throw.</summary>
    public void Discard(PackageId id, string name)
    {
        Home.Gate.Set(id, DataHold.Outsiders, false);
        DiscardUnlessNeeded(Path.Join(_snapshots, name));
    }

    public void DiscardAll() =>
        Array.ForEach(Directory.Exists(_snapshots) ? Directory.GetDirectories(_snapshots) : [], DiscardUnlessNeeded);

    /// <summary>Deletes a folder that was meant for <see cref="Replace"/>, unless a change that failed halfway still needs it.</summary>
    public void DiscardUnlessNeeded(string folder)
    {
        try
        {
            if (!Rows.LoadUnfinished().Exists(change => change.Folder == NameInHome(folder)))
                Home.Discard(Home.MoveAway(folder));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ObjectDisposedException)
        {
            // The next boot tries again.
        }
    }

    /// <summary>Waits for what the package left queued in the storage services, and after a while cuts that off.</summary>
    public void Settle(PackageId id) => Settle(id, PatienceMilliseconds);

    /// <summary>Reads the data of a package, or of the node, as it is now. Its processes may be running.</summary>
    public void Copy(PackageId? only, Action<PointInTime> read)
    {
        FinishAll();
        try
        {
            using var moment = PointInTime.Take(Home, only);
            read(moment);
            moment.ThrowIfFailed();
        }
        catch (SqliteException e)
        {
            throw new IOException($"A database could not be copied: {e.Message}", e);
        }
    }

    public bool Exists(PackageId id) =>
        Rows.HasAny(id) || DrivesOf(id).Any() || DataHome.DatabaseKinds.Any(kind => Directory.Exists(Home.DatabasesOf(kind, id)));

    /// <summary>Puts a folder's data, which uses it up, in place of the package's. With no folder, it deletes the package's.</summary>
    public void Replace(PackageId id, DataFolder? folder, string? stage = null)
    {
        FinishAll();
        var change = new DataChange(id, folder is null ? null : NameInHome(folder.Path));
        Home.Gate.Set(id, DataHold.Everyone, true);
        try
        {
            Settle(id, patience: 0);
            _kernel.States.Replace(id, () => Rows.Decide(change, folder, stage));
            Finish(change);
        }
        finally
        {
            Home.Gate.Set(id, DataHold.Everyone, false);
        }
    }

    private string NameInHome(string path) => Path.GetRelativePath(Home.Path, path).Replace(Path.DirectorySeparatorChar, '/');

    private IEnumerable<string> DrivesOf(PackageId id) => Directory.Exists(Home.DrivesOf(id.ToString()))
        ? Directory.GetFileSystemEntries(Home.DrivesOf(id.ToString())).Where(drive => Path.GetFileName(drive) != DataHome.CodeDrive)
        : [];

    private void Save(PointInTime moment, PackageId id, DataFolder folder, CancellationToken cancellationToken)
    {
        using (var states = folder.WriteStates())
        {
            foreach (var (process, value) in DataRows.ReadStates(moment, id))
                DataFolder.AddState(states, process, value.Length, stream => stream.Write(value));
        }

        folder.WriteCapabilities(Rows.ReadCapabilities(moment, id));
        moment.Rows.Dispose();
        foreach (var kind in DataHome.DatabaseKinds)
        {
            foreach (var (name, copy) in moment.CopyDatabases(Home.DatabasesOf(kind, id), cancellationToken))
                File.Move(copy, Path.Join(folder.DatabasesOf(kind), name));
        }
    }

    private void Settle(PackageId id, long patience)
    {
        var (scheduler, began) = (_kernel.Scheduler, _kernel.Scheduler.RealTime.GetTimestamp());

        // Only those in flight now: a steady reader from another package would otherwise keep this waiting.
        var calls = _databases.SelectMany(service => service.CallsFor(id)).ToHashSet();
        try
        {
            while (HasQueued(_vfs) || _databases.Exists(service => HasQueued(service) || calls.Overlaps(service.CallsFor(id))))
            {
                if (scheduler.RealTime.GetElapsedTime(began).TotalMilliseconds >= patience)
                    Home.Gate.Set(id, DataHold.CutOff, true);
                scheduler.Pause();
            }
        }
        finally
        {
            Home.Gate.Set(id, DataHold.CutOff, false);
        }

        bool HasQueued(NodeService? service) => service is not null
            && _kernel.Table.Find(service.Id)?.Endpoint is ServiceEndpoint endpoint
            && Array.Exists(endpoint.Senders(), sender => sender.Package == id);
    }

    private void FinishAll() => Rows.LoadUnfinished().ForEach(Finish);

    private void Finish(DataChange change)
    {
        var id = change.Package;
        var folder = change.Folder is null ? null : new DataFolder(Path.Join(Home.Path, change.Folder));
        List<string?> old = [];
        try
        {
            _capabilities.Reload();
            AfterStep?.Invoke();
            _databases.ForEach(service => service.Close(id));
            foreach (var kind in DataHome.DatabaseKinds)
                Swap(Home.DatabasesOf(kind, id), folder?.DatabasesOf(kind), old);
            if (folder is null)
                DeleteDrives(id, old);
            else if (Directory.Exists(folder.Drives))
                Home.Gate.PauseFiles(() => SwapDrives(id, folder, old));

            // A deletion has not happened until this has, so it may not fail unseen.
            foreach (var away in old.OfType<string>().Where(_ => folder is null))
                Home.Staging.Delete(away);
            old.Add(folder is null ? null : Home.MoveAway(folder.Path));
            AfterStep?.Invoke();
            Rows.Finish(change);
            Home.Gate.Set(id, DataHold.Unfinished, false);
        }
        catch
        {
            Home.Gate.Set(id, DataHold.Unfinished, true);
            throw;
        }
        finally
        {
            old.ForEach(Home.Discard);
            Home.TopUpReserve();
            _vfs?.ForgetPackage(id);
            _databases.ForEach(service => service.Pool.Remeasure(id));
        }
    }

    /// <summary>Once the staged folder is gone, this has been done.</summary>
    private void Swap(string live, string? staged, List<string?> old)
    {
        if (staged is not null && !Directory.Exists(staged))
            return;
        old.Add(Home.MoveAway(live));
        AfterStep?.Invoke();
        if (staged is not null)
            Home.Move(staged, live);
        AfterStep?.Invoke();
    }

    // The code joins the new drives, so that it takes three renames however many there are.
    private void SwapDrives(PackageId id, DataFolder folder, List<string?> old)
    {
        var live = Home.DrivesOf(id.ToString());
        if (Path.Exists(Path.Join(live, DataHome.CodeDrive)))
            Home.Move(Path.Join(live, DataHome.CodeDrive), Path.Join(folder.Drives, DataHome.CodeDrive));
        AfterStep?.Invoke();
        Swap(live, folder.Drives, old);
    }

    private void DeleteDrives(PackageId id, List<string?> old)
    {
        var live = Home.DrivesOf(id.ToString());
        foreach (var drive in Path.Exists(Path.Join(live, DataHome.CodeDrive)) ? DrivesOf(id) : [live])
            old.Add(Home.MoveAway(drive));
        _capabilities.Revoke(id, new SqliteNodeStore(Home.Database), new PackageStore(Home.Database).LoadAll());
    }
}
