using Api.FileTransfer;
using ProcessLib;
using ProcessLib.Vfs;

/// <summary>Shares the drive <c>files</c> with every node that asks, and spawns a <see cref="Worker"/> for each transfer.</summary>
sealed class FileShelf
{
    private const int MaxSenders = 8;

    private readonly ProcessContext _process;
    private readonly Dictionary<Address, DownloadRequest> _workers = [];

    public FileShelf(ProcessApp app)
    {
        _process = app.Process;
        Drive = _process.Vfs.CreateDrive(Worker.FilesDrive);

        // A node that stopped in mid-transfer left these.
        var parts = _process.Vfs.CreateDrive(Worker.PartsDrive);
        foreach (var part in parts.List())
            part.Delete();

        app.Handle((FileTransferRequest.ListFiles _) => List()).AllowRemote();
        app.Handle(
            (FileTransferRequest.Download download) => new FileTransferResponse.Download(Fetch(download.Value.Name, download.Value.Target))
        );
        app.Handle(
                (FileTransferRequest.Download download, HandlerContext from) =>
                    new FileTransferResponse.Download(Serve(download.Value, from.Request)))
            .RemoteOnly();
        app.Handle((FileTransferRequest.Progress progress, HandlerContext from) =>
        {
            if (progress.Value.Progress == 100)
                _workers.Remove(from.Source);
            Progressed?.Invoke(progress.Value);
            return new FileTransferResponse.Progress();
        });
        app.Handle((FileTransferRequest.Failed failed, HandlerContext from) => Close(from.Source, failed.Value));
        app.Handle((FileTransferRequest.Ended _, HandlerContext from) =>
        {
            // A worker that crashed has neither said so nor deleted its part.
            Close(from.Source, "The download stopped. Try again.");
            parts.File(from.Source.Process.Name).Delete();
        });
    }

    /// <summary>A download of ours has got further.</summary>
    public event Action<ProgressRequest>? Progressed;

    /// <summary>A download of ours has failed. Gives the file's name and the reason.</summary>
    public event Action<string, string>? Failed;

    public VfsDrive Drive { get; }

    /// <summary>Whether a name is that of a file directly in a drive.</summary>
    public static bool IsFileName(string name) => name is not ("" or "." or "..") && !name.Any(c => c is '/' or '\\' || char.IsControl(c));

    public FileTransferResponse.ListFiles List() =>
        new([.. Drive.List().OfType<VfsFile>().Select(file => new SharedFile(file.Path.TrimStart('/'), (ulong)file.GetLength()))]);

    /// <summary>Starts a download. Once it is whole, it replaces any file of that name.</summary>
    public Result<Unit, string> Fetch(string name, Address provider) =>
        !IsFileName(name) ? Result.Err("Give the name of a file, with no folder.")
        : provider.Node == _process.Address.Node || provider.Node == Address.OurNode ? Result.Err("Give the name of another node.")
        : Spawn(new DownloadRequest(name, provider, IsRequestor: true), metadata: null);

    // The file goes to whoever asked, whatever target they named.
    private Result<Unit, string> Serve(DownloadRequest download, IncomingRequest request) =>
        download.IsRequestor ? Result.Err("Only this node can start its downloads.")
        : !IsFileName(download.Name) || !Drive.File(download.Name).Exists() ? Result.Err("There is no such file.")
        : _workers.Values.Count(job => !job.IsRequestor) >= MaxSenders ? Result.Err("Too many files are being sent. Try again later.")
        : Spawn(download with { Target = request.Source }, request.Metadata);

    /// <summary>Forgets a worker. If its download was still under way, reports that as failed.</summary>
    private void Close(Address worker, string reason)
    {
        if (_workers.Remove(worker, out var job) && job.IsRequestor)
            Failed?.Invoke(job.Name, reason);
    }

    private Result<Unit, string> Spawn(DownloadRequest job, string? metadata)
    {
        var worker = _process.Spawn(new SpawnOptions($"/{_process.Package}/pkg/{_process.Package.Name}.wasm")
        {
            Capabilities = [Capability.Network(_process.Address.Node), Capability.Messaging(_process.Local(SystemProcesses.Vfs))],
            Grants = [new CapabilityGrant(SystemProcesses.Timer)],
            OnExit = OnExit.Send(new Request(_process.Address, Json.Serialize(new FileTransferRequest.Ended()))),
        });
        _workers[worker] = job;
        _process.Send(new Request(worker, Json.Serialize(new FileTransferRequest.Download(job))) { Metadata = metadata });
        return Result.Ok();
    }
}
