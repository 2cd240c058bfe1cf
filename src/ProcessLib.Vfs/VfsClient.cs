using System.Text;

namespace ProcessLib.Vfs;

/// <summary>The way to a node's drives and files. Every operation that fails throws a <see cref="VfsException"/>.</summary>
public sealed class VfsClient
{
    private readonly Address _service;
    private ulong _timeoutSeconds = 30;

    internal VfsClient(ProcessContext process, Address service) => (Process, _service) = (process, service);

    /// <summary>How long each request may take. Defaults to 30 s.</summary>
    public TimeSpan Timeout
    {
        get => WireTime.FromSeconds(_timeoutSeconds);
        set => _timeoutSeconds = WireTime.ToSeconds(value);
    }

    /// <summary>The <c>pkg</c> drive, with this package's installed files. An update replaces it.</summary>
    public VfsDrive PackageDrive => Drive(Process.Package, "pkg");

    /// <summary>This package's <c>tmp</c> drive. On a recent Hyperdrive, create it first.</summary>
    public VfsDrive TempDrive => Drive(Process.Package, "tmp");

    internal ProcessContext Process { get; }

    /// <summary>Whether the node honours <see cref="VfsRequest.At"/>, once a use of a file has found out.</summary>
    internal bool? HasOffsets { get; set; }

    /// <summary>Creates a drive of this package, or finds it if it exists, and gains its capabilities.</summary>
    public VfsDrive CreateDrive(string name) => CreateDrive(Drive(Process.Package, name), CallMode.Blocking).Now();

    /// <inheritdoc cref="CreateDrive(string)"/>
    public Task<VfsDrive> CreateDriveAsync(string name, CancellationToken cancellationToken = default) =>
        CreateDrive(Drive(Process.Package, name), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates a drive of any package, which for another package's needs the root capability.</summary>
    public VfsDrive CreateDrive(PackageId package, string name) => CreateDrive(Drive(package, name), CallMode.Blocking).Now();

    /// <inheritdoc cref="CreateDrive(PackageId, string)"/>
    public Task<VfsDrive> CreateDriveAsync(PackageId package, string name, CancellationToken cancellationToken = default) =>
        CreateDrive(Drive(package, name), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Names a drive. Nothing is sent.</summary>
    public VfsDrive Drive(PackageId package, string name)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(name);
        return name is "" or "." or ".." || name.Contains('/')
            ? throw new ArgumentException("'" + name + "' cannot name a drive. Give one name, with no '/'.", nameof(name))
            : new VfsDrive(this, "/" + package + "/" + name);
    }

    /// <summary>Names a file by its full path, <c>/package:publisher/drive/name</c>. Nothing is sent.</summary>
    public VfsFile File(string path) => new(this, Full(path));

    /// <summary>Names a directory by its full path. Nothing is sent. With the root capability, <c>/</c> lists the packages.</summary>
    public VfsDirectory Directory(string path) => new(this, Full(path));

    /// <summary>Saves the drive capabilities that came with a message, and gives their drives.</summary>
    public IReadOnlyList<VfsDrive> AcceptDrives(IncomingMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        var (offered, drives) = (new List<Capability>(), new List<VfsDrive>());
        foreach (var capability in message.Capabilities)
        {
            if (capability.Issuer != _service
                || !Json.TryDeserialize<VfsCapabilities.DriveParams>(Encoding.UTF8.GetBytes(capability.Params), out var grant))
                continue;
            offered.Add(capability);
            if (!drives.Exists(drive => drive.Path == grant.Drive))
                drives.Add(new VfsDrive(this, grant.Drive));
        }

        Process.SaveCapabilities(offered);
        return drives;
    }

    /// <summary>Sends any request, such as one that uses the shared cursor, and gives its response and blob.</summary>
    public (VfsResponse Response, Blob? Blob) Call(VfsRequest request, Blob? blob = null) => Call(request, blob, CallMode.Blocking).Now();

    /// <inheritdoc cref="Call(VfsRequest, Blob)"/>
    public Task<(VfsResponse Response, Blob? Blob)> CallAsync(
        VfsRequest request,
        Blob? blob = null,
        CancellationToken cancellationToken = default) => Call(request, blob, CallMode.Async(cancellationToken)).AsTask();

    internal async ValueTask<T> Ask<T>(VfsRequest request, CallMode mode, Blob? blob = null)
        where T : VfsResponse => (await Call(request, blob, mode)).Response as T ?? throw Unexpected(request);

    internal async ValueTask<ReadOnlyMemory<byte>> Read(VfsRequest request, CallMode mode) =>
        await Call(request, null, mode) is (VfsResponse.Read, { } blob) ? blob.Bytes : throw Unexpected(request);

    private static VfsException Unexpected(VfsRequest request) =>
        new(request, VfsErrorKind.Other, "the node's answer was not understood. It must speak Hyperware 1.x.");

    private static string Full(string path) => VfsPath.Split(path ?? throw new ArgumentNullException(nameof(path))) is { } names
        ? VfsPath.Join(names)
        : throw new ArgumentException("'" + path + "' leaves the VFS. Use /package:publisher/drive/name.", nameof(path));

    private async ValueTask<(VfsResponse Response, Blob? Blob)> Call(VfsRequest request, Blob? blob, CallMode mode)
    {
        IncomingResponse reply;
        try
        {
            reply = await Process.CallAsync(
                new Request(_service, Json.Serialize(request)) { Blob = blob, TimeoutSeconds = _timeoutSeconds },
                mode);
        }
        catch (SendException e)
        {
            throw new VfsException(
                request,
                VfsErrorKind.NoResponse,
                "the VFS did not answer. Check that the manifest requests \"vfs:distro:sys\". For large data, use a stream or raise Vfs.Timeout.",
                e);
        }

        if (!Json.TryDeserialize<VfsResponse>(reply.Body.Span, out var response))
            throw Unexpected(request);
        return response is VfsResponse.Err failure ? throw VfsException.From(request, failure.Error) : (response, reply.Blob);
    }

    private async ValueTask<VfsDrive> CreateDrive(VfsDrive drive, CallMode mode)
    {
        await Ask<VfsResponse.Ok>(new VfsRequest(drive.Path, new VfsAction.CreateDrive()), mode);
        return drive;
    }
}
