namespace ProcessLib.ReferenceHost;

/// <summary>Exports, imports, deletes and backs up, each in its turn with installs.</summary>
internal sealed class DataTransfers(Kernel kernel, PackageData data, Installer installer, BuiltInServices services, Budget byDefault)
{
    public Task ExportAsync(PackageId id, string path, CancellationToken cancellationToken) =>
        RunAsync(id, stopping => Export(id, path, stopping), cancellationToken);

    public Task ExportAsync(PackageId id, Stream destination, CancellationToken cancellationToken) =>
        SendAsync(path => ExportAsync(id, path, cancellationToken), destination, cancellationToken);

    /// <summary>Messages call the archive by <paramref name="name"/>.</summary>
    public Task ImportAsync(PackageId id, string path, string name, CancellationToken cancellationToken) =>
        RunAsync(id, stopping => Import(id, path, name, stopping), cancellationToken);

    /// <summary>The stream may be slow, so all of it is saved before anything waits for the import.</summary>
    public async Task ImportAsync(PackageId id, Stream source, CancellationToken cancellationToken)
    {
        const string Name = "The archive";
        var (most, path) = (0L, "");
        await RunAsync(id, _ => (most, path) = (LongestArchiveOf(id), data.Home.Staging.NewPath()), cancellationToken)
            .ConfigureAwait(false);
        try
        {
            using (var file = PrivateFile.OpenWrite(path, FileMode.CreateNew))
            {
                var buffer = new byte[64 << 10];
                while (await source.ReadAsync(buffer, cancellationToken).ConfigureAwait(false) is > 0 and var count)
                {
                    if (file.Position + count > most)
                    {
                        throw new PackageException(
                            Name, $"it has over {most:N0} bytes. Budget.MaxDiskBytes, the node's limits or its disk leave {id} less.");
                    }

                    await file.WriteAsync(buffer.AsMemory(0, count), cancellationToken).ConfigureAwait(false);
                }
            }

            await ImportAsync(id, path, Name, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            data.Home.Discard(path);
        }
    }

    public async Task<bool> DeleteAsync(PackageId id, CancellationToken cancellationToken)
    {
        var wasKnown = false;
        await RunAsync(id, stopping => wasKnown = Delete(id, stopping), cancellationToken).ConfigureAwait(false);
        return wasKnown;
    }

    public Task BackUpAsync(string path, CancellationToken cancellationToken) =>
        RunAsync(stopping => installer.Exclusively(() => BackUp(path, stopping)), cancellationToken);

    public Task BackUpAsync(Stream destination, CancellationToken cancellationToken) =>
        SendAsync(path => BackUpAsync(path, cancellationToken), destination, cancellationToken);

    public static PackageException Unknown(PackageId id) =>
        new(id.ToString(), "it is not installed, and the node has no data of it. Check its name and publisher.");

    /// <summary>This work blocks for long, so it keeps off the pool.</summary>
    public static Task OnOwnThread(Action work, CancellationToken cancellationToken) => Task.Factory.StartNew(
        work,
        cancellationToken,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);

    /// <summary>The stream may be slow, so it gets nothing until the archive is whole, and installs go on.</summary>
    private async Task SendAsync(Func<string, Task> write, Stream destination, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(kernel.Services.Stopping.IsCancellationRequested, typeof(Node));
        var path = data.Home.Staging.NewPath();
        try
        {
            await write(path).ConfigureAwait(false);
            using var file = File.OpenRead(path);
            await file.CopyToAsync(destination, cancellationToken).ConfigureAwait(false);
            await destination.FlushAsync(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            data.Home.Discard(path);
        }
    }

    private void Export(PackageId id, string path, CancellationToken stopping) => installer.Exclusively(() =>
    {
        if (!IsKnown(id))
            throw Unknown(id);
        ArchiveWriter.Write(path, archive => PackageExport.Write(data, id, archive, stopping), stopping);
    });

    private void BackUp(string path, CancellationToken stopping) =>
        ArchiveWriter.Write(path, archive => HomeBackup.Write(data, kernel.NodeName, archive, stopping), stopping);

    private void Import(PackageId id, string path, string name, CancellationToken stopping)
    {
        var staged = data.Home.Staging.NewPath();
        try
        {
            var folder = DataFolder.Create(staged, withDrives: true);
            var import = new PackageImport(kernel.Host, id, folder, RoomOf(id));
            import.Unpack(path, stopping);
            Replace(id, folder, import.Bytes, stopping);
        }
        catch (BadArchiveException e)
        {
            throw new PackageException(name, e.Message, e);
        }
        finally
        {
            data.DiscardUnlessNeeded(staged);
        }
    }

    private bool Delete(PackageId id, CancellationToken stopping)
    {
        // Even with no data now, it may have had some whose traces are left.
        var isKnown = IsKnown(id);
        Replace(id, null, 0, stopping);
        installer.Exclusively(() => Scrub(id));
        return isKnown;
    }

    private void Replace(PackageId id, DataFolder? folder, long bytes, CancellationToken stopping)
    {
        var stage = PackageDrives.NewStageName();
        installer.WhileStopped(id, Swap, startsAfresh: true, stopping);
        data.Rows.ForgetStage(stage);

        void Swap()
        {
            // Others may have taken some of the node's total meanwhile.
            if (bytes > 0 && RoomOf(id) is var room && bytes > room)
                throw PackageImport.OverBudget(room);
            data.Replace(id, folder, stage);
        }
    }

    private bool IsKnown(PackageId id) =>
        installer.List().Contains(id) || data.Exists(id) || kernel.Table.All.Any(entry => entry.Id.Package == id);

    private void Scrub(PackageId id)
    {
        try
        {
            if (data.Rows.NeedsScrub)
                data.Rows.Scrub();
        }
        catch (IOException e)
        {
            throw new PackageException(
                id.ToString(),
                $"its data is deleted, but traces of its states may be left in {NodeDatabase.FileName}: {e.Message} " +
                "The next deletion or boot clears them.",
                e);
        }
    }

    /// <summary>
    /// Data that does not compress grows a little, and the description comes on top. The disk must also take it unpacked.
    /// </summary>
    private long LongestArchiveOf(PackageId id)
    {
        var limits = kernel.Limits;
        var stores = (Int128)limits.MaxPackageStateBytes + limits.MaxPackageFileBytes + (2 * (Int128)limits.MaxPackageDatabaseBytes);
        var room = Int128.Clamp(RoomOf(id), 0, stores);
        return (long)Int128.Min(room + (room / 8) + (8 << 20), new DiskReserve(data.Home.Path).Free / 2);
    }

    /// <summary>What the package could store if it had no data now. One that is not installed yet will get the default budget.</summary>
    private long RoomOf(PackageId id)
    {
        var code = services.Find<VfsService>()?.DriveFolder(id, DataHome.CodeDrive) is { } folder && Directory.Exists(folder)
            ? DiskQuota.EntryBytes + DiskQuota.Measure(folder, default)
            : 0;
        var replaced = kernel.States.BytesOf(id) + services.All.Sum(service => service.DiskBytesOf(id)) - code;
        var room = kernel.Accounts.DiskRoomOf(id) is var left and < long.MaxValue
            ? long.CreateSaturating((Int128)left + replaced)
            : long.MaxValue;
        return kernel.Accounts.Find(id) is null ? Math.Min(room, byDefault.MaxDiskBytes ?? long.MaxValue) : room;
    }

    private async Task RunAsync(PackageId id, Action<CancellationToken> work, CancellationToken cancellationToken)
    {
        try
        {
            await RunAsync(CheckAndWork, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new PackageException(id.ToString(), $"a file could not be read or written: {e.Message}", e);
        }

        void CheckAndWork(CancellationToken stopping)
        {
            if (PackageNames.ProblemWith(id) is { } problem)
                throw new PackageException(id.ToString(), problem);
            if (installer.BuiltIn.HasPackage(id)
                || kernel.Table.All.Any(entry => entry.Definition is null && entry.Id.Package == id))
                throw new PackageException(id.ToString(), "it is part of the node itself. Its data is in the node's backups.");
            work(stopping);
        }
    }

    private async Task RunAsync(Action<CancellationToken> work, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(!kernel.Services.TryBeginWork(), typeof(Node));
        try
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, kernel.Services.Stopping);
            await OnOwnThread(() => work(either.Token), either.Token).ConfigureAwait(false);
        }
        finally
        {
            kernel.Services.EndWork();
        }
    }
}
