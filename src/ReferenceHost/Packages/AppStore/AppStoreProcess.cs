using System.Text;
using System.Text.Json;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// <c>main:app-store:sys</c>: the part of Hyperdrive's app store that development tools use. It serves this node only. Listings and
/// downloads are the work of other processes, which an embedder may add.
/// </summary>
internal sealed class AppStoreProcess(ProcessContext process, Installer installer, ProcessTable table)
{
    private static readonly ProcessId[] Clients = [SystemProcesses.HttpServer, TerminalProcess.Id];

    public static BuiltInPackage BuiltIn { get; } = new(SystemProcesses.AppStore.Package.ToString())
    {
        Processes =
        [
            new(SystemProcesses.AppStore.Name, node => process => new AppStoreProcess(process, node.Installer, node.Kernel.Table).Run())
            {
                Requests = [.. Clients, SystemProcesses.Vfs],
                Grants = Clients,
            },
            new("chain", _ => AnswerLookUps) { Requests = Clients, Grants = Clients },
        ],
    };

    /// <summary><c>chain:app-store:sys</c>. It knows no published app, which ends kit's search for an API.</summary>
    private static void AnswerLookUps(ProcessContext process) => Serve(process, request =>
    {
        request.ReadJson<ListingRequest>();
        return new Response("""{"GetApp":null}""");
    });

    private static void Serve(ProcessContext process, Func<IncomingRequest, Response> answer)
    {
        while (true)
        {
            if (process.Receive() is not IncomingRequest request)
                continue;
            try
            {
                request.Respond(answer(request));
            }
            catch (JsonException e)
            {
                process.Print($"ignored a request from {request.Source}, which this node's app store does not take: {e.Message}");
            }
        }
    }

    private static Response Answer(AppStoreResponse body, Blob? blob = null) => new(Json.Serialize(body)) { Blob = blob };

    private void Run() => Serve(process, request => request.ReadJson<AppStoreRequest>() switch
    {
        AppStoreRequest.NewPackage when request.Blob is null => Answer(new AppStoreResponse.NewPackageResponse(AppStoreOutcome.NoBlob)),
        AppStoreRequest.NewPackage upload => Try(
            () => Keep(upload, request.Blob),
            outcome => new AppStoreResponse.NewPackageResponse(outcome),
            AppStoreOutcome.InstallFailed),
        AppStoreRequest.Install install => Try(() => Install(install), outcome => new AppStoreResponse.InstallResponse(outcome)),
        AppStoreRequest.Uninstall uninstall => Try(
            () => Uninstall(uninstall.PackageId),
            outcome => new AppStoreResponse.UninstallResponse(outcome)),
        AppStoreRequest.GetApi get => installer.ReadApi(get.PackageId) is { } api
            ? Answer(new AppStoreResponse.GetApiResponse(AppStoreOutcome.Success), new Blob(api, "application/zip"))
            : Answer(new AppStoreResponse.GetApiResponse(AppStoreOutcome.Failure)),
        _ => Answer(new AppStoreResponse.ApisResponse(installer.ListApis())),
    });

    /// <summary>The wire's failures have no room for a reason, so it goes in the blob, and to the terminal.</summary>
    private Response Try(Action action, Func<AppStoreOutcome, AppStoreResponse> body, AppStoreOutcome failure = AppStoreOutcome.Failure)
    {
        try
        {
            action();
            return Answer(body(AppStoreOutcome.Success));
        }
        catch (Exception e) when (e is PackageException or VfsException)
        {
            process.Print(e.Message);
            return Answer(body(failure), new Blob(Encoding.UTF8.GetBytes(e.Message), "text/plain"));
        }
    }

    // Only the latest zip of each package is kept, so that a day of rebuilding does not fill the disk.
    private void Keep(AppStoreRequest.NewPackage upload, Blob zip)
    {
        var package = Package.FromZip(zip.Bytes, upload.PackageId);
        UploadOf(package.Id).WriteAllBytes(zip.Bytes);
        if (table.FindLive(Downloads.Id) is not { Address: var downloads })
            return;
        try
        {
            var body = Json.Serialize<Downloads.Notice>(new Downloads.Notice.AddDownload(package.Id, package.VersionHash, upload.Mirror));
            process.Call(new Request(downloads, body) { Blob = zip }, TimeSpan.FromSeconds(30));
        }
        catch (SendException e)
        {
            process.Print($"{package.Id} will not be mirrored: {e.Message}");
        }
    }

    /// <summary>The zip with that hash: the latest upload, or else a download (DWN-6). A file's name is no proof (DWN-9).</summary>
    private Package? Find(PackageId id, string hash)
    {
        VfsFile[] files = [UploadOf(id), .. Downloads.IsHash(hash) ? [process.Vfs.File(Downloads.PathOf(id, hash))] : (VfsFile[])[]];
        return files.Where(file => file.Exists())
            .Select(file => file.ReadAllBytes())
            .Where(zip => Package.HashOf(zip) == hash)
            .Select(zip => Package.FromZip(zip, id))
            .FirstOrDefault();
    }

    private void Install(AppStoreRequest.Install install)
    {
        if (Find(install.PackageId, install.VersionHash) is not { } package)
            throw new PackageException(
                install.PackageId.ToString(),
                "the node has no zip with that version hash. Send it with NewPackage first.");
        if (install.Metadata is { } metadata)
            package.WitVersion = metadata.Properties.WitVersion;
        var options = new InstallOptions
        {
            TrialTime = install.TrialMs is { } trial ? TimeSpan.FromMilliseconds(trial) : null,
            DrainTime = install.DrainMs is { } drain ? TimeSpan.FromMilliseconds(drain) : InstallOptions.UsualDrainTime,
        };
        if (options.FindProblemWithTimes() is { } problem)
            throw new PackageException(install.PackageId.ToString(), problem);
        installer.Install(package.WithDialect(install.Dialect), options, CancellationToken.None);
    }

    private void Uninstall(PackageId id)
    {
        if (!installer.Uninstall(id))
            throw new PackageException(id.ToString(), "it is not installed. Check its name and publisher.");
        UploadOf(id).Delete();
    }

    private VfsFile UploadOf(PackageId id) => PackageNames.IsId(id)
        ? process.Vfs.CreateDrive(Downloads.Drive).File(Package.ZipNameOf(id))
        : throw new PackageException(id.ToString(), PackageNames.AdviceOnId(id));
}

/// <summary>The one request that <c>chain:app-store:sys</c> takes here.</summary>
[Wire]
internal abstract record ListingRequest
{
    [WireTuple]
    public sealed record GetApp(PackageId PackageId) : ListingRequest;
}
