using System.Text;
using System.Text.Unicode;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary><c>vfs:distro:sys</c>: checks each request, has <see cref="FileStore"/> carry it out, and words the answer.</summary>
internal sealed class VfsService() : NodeService(SystemProcesses.Vfs)
{
    public const string TempDrive = "tmp";

    // Two paths of the greatest length, with every character escaped, fit.
    private const int MaxBodyBytes = 64 << 10;

    private static readonly Response Ok = Answer(new VfsResponse.Ok());
    private static readonly Response Read = Answer(new VfsResponse.Read());

    private FileStore _files = null!;
    private VfsAccess _access = null!;

    public override bool FinishesEveryRequest => true;

    public override bool RunsOnSender => true;

    public override bool MayMessageAll => true;

    /// <summary>For building a tree out of sight, and for deleting one that has been moved there.</summary>
    public Staging Staging => _files.Staging;

    /// <inheritdoc cref="FileStore.Gate"/>
    public StorageGate Gate
    {
        get => _files.Gate;
        set => _files.Gate = value;
    }

    /// <summary>Where a drive is, or would be, on disk. Names in it are spelled by <see cref="DiskNames"/>.</summary>
    public string DriveFolder(PackageId package, string drive) => _files.FolderOf(DriveOf(package, drive).Names);

    /// <summary>Call it after changing a drive on disk: its cursors are dropped, and the package's files are measured anew.</summary>
    public void ForgetDrive(PackageId package, string drive) => _files.Forget(DriveOf(package, drive));

    /// <summary>As <see cref="ForgetDrive"/>, for all of a package's.</summary>
    public void ForgetPackage(PackageId package) => _files.Forget(new DrivePath([package.ToString()]));

    /// <summary>Lists a folder at any level for the node's own console. Null if that cannot be done.</summary>
    public List<DirEntry>? TryList(string path)
    {
        try
        {
            var listing = DrivePath.Parse(path) is { } inDrive ? _files.ListAsync(inDrive, long.MaxValue)
                : DrivePath.Split(path) is { } names ? _files.ListAboveDrivesAsync(names, long.MaxValue)
                : default;
            return listing.AsTask().GetAwaiter().GetResult();
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            return null;
        }
    }

    /// <summary>Creates the folder that a package's guests get through WASI (VFS-56). Null if a file or link is in its place.</summary>
    public string? TempFolder(PackageId package)
    {
        if (!DiskNames.OfThisSystem.CanStore(package.ToString()))
            return null;
        using var entry = new DiskEntry(_files.FolderOf(package.ToString()), TempDrive);
        if (entry.Find() is { } found)
            return found.FileType == FileType.Directory ? entry.Path : null;
        using var change = Gate.ChangingFiles();
        return Directory.CreateDirectory(entry.Path).FullName;
    }

    /// <summary>Counts what a guest adds to <c>tmp</c> through WASI, on its own thread. False if that passes the package's limit.</summary>
    public bool TryClaim(PackageId package, long bytes)
    {
        try
        {
            using var claim = _files.QuotaOf(DriveOf(package, TempDrive)).ClaimAsync(bytes).AsTask().GetAwaiter().GetResult();
            claim.Keep();
            return true;
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            // The guest gets only a number.
            Context.PrintRefusal(
                new ProcessId(TempDrive, package, default).At(Context.Address.Node),
                $"refused a write through WASI: {DiskErrors.Describe(e)}");
            return false;
        }
    }

    protected internal override long DiskBytesOf(PackageId package)
    {
        try
        {
            return DiskNames.OfThisSystem.CanStore(package.ToString()) ? _files.QuotaOf(DriveOf(package, TempDrive)).Used : 0;
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            // A folder went while it was being read. The next write measures again, and others' writes must not fail for it.
            return 0;
        }
    }

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        (_files, _access) = (new FileStore(Context), new VfsAccess(Context));
        foreach (var leftover in Staging.Leftovers())
            Context.Run(stopping => Task.FromResult(Staging.Delete(leftover, stopping)));
        return Task.CompletedTask;
    }

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        VfsRequest? asked = null;
        VfsError error;
        try
        {
            if (request.Body.Length > MaxBodyBytes || !Json.TryDeserialize(request.Body.Span, out asked))
                throw new Rejection(new VfsError.MalformedRequest());
            var response = await CheckAndRunAsync(request, asked!, cancellationToken).ConfigureAwait(false);
            BlobLoan.Finish(request.Blob);
            ServiceReplies.Succeed(request, response);
            return;
        }
        catch (Rejection e)
        {
            error = e.Error;
        }
        catch (BadZipException e)
        {
            // The wire's error has no room for the reason.
            Context.Print($"refused an archive from {request.Source}: {e.Message}", 1);
            error = e.IsZip ? new VfsError.UnzipError() : new VfsError.ParseError(e.Message, asked!.Path);
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            error = new VfsError.IOError(DiskErrors.Describe(e));
        }
        finally
        {
            Context.ChargeCpu(request.Source);
        }

        if (request.Timeout is not null)
            request.Respond(Answer(new VfsResponse.Err(error)));
    }

    private static Response Answer(VfsResponse response) => new(Json.Serialize(response));

    private static DrivePath DriveOf(PackageId package, string drive) => DrivePath.CanStore([package.ToString(), drive])
        ? new DrivePath([package.ToString(), drive])
        : throw new ArgumentException($"/{package}/{drive} cannot name a drive.", nameof(drive));

    private static DrivePath Parse(string path) => DrivePath.Parse(path) ?? throw new Rejection(new VfsError.MalformedRequest());

    private static ReadOnlyMemory<byte> BlobOf(ServiceRequest request) =>
        (request.Blob ?? throw new Rejection(new VfsError.NoBlob())).Bytes;

    private static Response WithBytes(Blob bytes) => Read with { Blob = bytes };

    private static Response WithText(Blob file, long room)
    {
        var bytes = file.Bytes.Span;
        if (!Utf8.IsValid(bytes))
            throw new RefusedException("The file is not UTF-8.");
        return ServiceReplies.JsonLength(bytes) <= room
            ? Answer(new VfsResponse.ReadToString(Encoding.UTF8.GetString(bytes)))
            : throw new RefusedException("As JSON, the text does not fit in one message (NodeLimits.MaxMessageBytes). Read it as bytes.");
    }

    private async ValueTask<Response> CheckAndRunAsync(ServiceRequest request, VfsRequest asked, CancellationToken cancellationToken)
    {
        if (Gate.Has(request.Source.Package, DataHold.CutOff))
            throw new RefusedException($"The data of {request.Source.Package} is being replaced, and its processes stopped.");
        var action = asked.Action;
        var room = ServiceReplies.Room(request, Context.Limits);
        if (action is VfsAction.ReadDir && DrivePath.Parse(asked.Path) is null)
        {
            if (!_access.IsRoot(request.Source))
                throw new Rejection(new VfsError.NoReadCap());
            var names = DrivePath.Split(asked.Path) ?? throw new Rejection(new VfsError.MalformedRequest());
            return Answer(new VfsResponse.ReadDir(await _files.ListAboveDrivesAsync(names, room).ConfigureAwait(false)));
        }

        var path = Parse(asked.Path);
        var destination = ((action as VfsAction.Rename)?.NewPath ?? (action as VfsAction.CopyFile)?.NewPath) is { } newPath
            ? Parse(newPath)
            : null;
        var isRead = VfsAccess.IsRead(action);
        if (!_access.Allows(request.Source, action, path, destination))
            throw new Rejection(isRead ? new VfsError.NoReadCap() : new VfsError.NoWriteCap());

        // Every package has a tmp drive, made when it is first named.
        foreach (var named in new[] { path, destination })
        {
            if (named?.Names[1] == TempDrive)
                TempFolder(PackageId.Parse(named.Package));
        }

        if (isRead)
            return await ReadAsync(path, asked, room, cancellationToken).ConfigureAwait(false);
        await Context.MoveToOwnThread(Context.FlushToDisk || WaitsForCopy(action, path, destination));
        await ChangeAsync(request, asked, path, destination!, cancellationToken).ConfigureAwait(false);
        return action is not VfsAction.CreateDrive || _access.Grant(request.Source, path)
            ? Ok
            : throw new Rejection(new VfsError.AddCapFailed());
    }

    /// <summary>Whether a backup or an export must first be given much of what the change would lose.</summary>
    private bool WaitsForCopy(VfsAction action, DrivePath path, DrivePath? destination)
    {
        if (Gate.Copy is not { } copy)
            return false;
        var losesLittle = action is VfsAction.CreateDrive or VfsAction.CreateDir or VfsAction.CreateDirAll or VfsAction.OpenFile
            or VfsAction.CloseFile or VfsAction.WriteAll or VfsAction.Append or VfsAction.CopyFile;
        return copy.MayBeSlow(path, !losesLittle) || copy.MayBeSlow(destination, losesAll: true);
    }

    private async ValueTask<Response> ReadAsync(DrivePath path, VfsRequest asked, long room, CancellationToken cancellationToken) =>
        asked.Action switch
        {
            VfsAction.Read => WithBytes(await _files.ReadAsync(path, 0, null, room).ConfigureAwait(false)),
            VfsAction.ReadExact exact => WithBytes(await _files.ReadAsync(path, asked.At, exact.Length, room).ConfigureAwait(false)),
            VfsAction.ReadToEnd => WithBytes(await _files.ReadAsync(path, asked.At, null, room).ConfigureAwait(false)),
            VfsAction.ReadToString => WithText(await _files.ReadAsync(path, asked.At, null, room).ConfigureAwait(false), room),
            VfsAction.Seek seek => Answer(
                new VfsResponse.SeekFrom((ulong)await _files.SeekAsync(path, asked.At, seek.From).ConfigureAwait(false))),
            VfsAction.Len => Answer(new VfsResponse.Len((ulong)_files.LengthOf(path))),
            VfsAction.Metadata => Answer(new VfsResponse.Metadata(_files.Describe(path))),
            VfsAction.Hash => Answer(new VfsResponse.Hash(await _files.HashAsync(path, asked.At, cancellationToken).ConfigureAwait(false))),
            _ => Answer(new VfsResponse.ReadDir(await _files.ListAsync(path, room).ConfigureAwait(false))),
        };

    private ValueTask ChangeAsync(
        ServiceRequest request,
        VfsRequest asked,
        DrivePath path,
        DrivePath destination,
        CancellationToken cancellationToken) =>
        asked.Action switch
        {
            VfsAction.CreateDrive => _files.CreateDirectoriesAsync(path.Take(2)),
            VfsAction.CreateDir => _files.CreateDirectoryAsync(path, mayExist: false),
            VfsAction.CreateDirAll => _files.CreateDirectoriesAsync(path),
            VfsAction.CreateFile => _files.OpenAsync(path, create: true, truncate: true),
            VfsAction.OpenFile open => _files.OpenAsync(path, open.Create, truncate: false),
            VfsAction.CloseFile => _files.CloseAsync(path),
            VfsAction.Write => _files.ReplaceAsync(path, BlobOf(request)),
            VfsAction.WriteAll => _files.WriteAsync(path, asked.At, append: false, BlobOf(request)),
            VfsAction.Append => _files.WriteAsync(path, asked.At, append: true, BlobOf(request)),
            VfsAction.SetLen set => _files.SetLengthAsync(path, long.CreateSaturating(set.Length)),
            VfsAction.SyncAll => _files.SyncAsync(path),
            VfsAction.RemoveFile => _files.RemoveFileAsync(path),
            VfsAction.RemoveDir => _files.RemoveDirectoryAsync(path),
            VfsAction.RemoveDirAll => _files.RemoveTreeAsync(path, cancellationToken),
            VfsAction.Rename => _files.MoveAsync(path, destination, cancellationToken),
            VfsAction.CopyFile => _files.CopyAsync(path, destination, cancellationToken),
            VfsAction.AddZip => _files.ExtractAsync(path, BlobOf(request), cancellationToken),
            _ => throw new Rejection(new VfsError.MalformedRequest()),
        };

    private sealed class Rejection(VfsError error) : Exception
    {
        public VfsError Error => error;
    }
}
