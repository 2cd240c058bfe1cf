using System.Text;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary><c>store:app-store:sys</c>: does what the owner asks in the page and the scripts, and updates packages.</summary>
internal sealed class StoreProcess(ProcessApp app, Node node)
{
    /// <summary>Enough for a download from each source in turn.</summary>
    public static readonly TimeSpan LongestWork = TimeSpan.FromHours(2);

    private readonly ProcessContext _process = app.Process;
    private readonly Zips _zips = new(app.Process.Vfs);

    // A package can change its own pkg drive, so what the owner agreed to is kept here: for the installed version, and for its successor.
    private readonly AppDictionary<string, IReadOnlyList<Approval>> _approvals =
        app.Dictionary<string, IReadOnlyList<Approval>>("approvals");

    // The version that each package last tried by itself, which it does not try again.
    private readonly AppDictionary<string, string> _tried = app.Dictionary<string, string>("tried");

    private readonly Dictionary<PackageId, Task> _updates = [];

    public static ProcessId Id { get; } = new("store", StorePackage.Id);

    public void SetUp()
    {
        app.Handle<StoreRequest, StoreResponse>(RunAsync);
        app.OnStart(() => StoreScripts.Write(_process.Vfs));
        app.After(TimeSpan.Zero, CheckAllAsync);

        // For a download that failed.
        app.Every(TimeSpan.FromMinutes(10), CheckAllAsync);
        if (node.GetProcesses().ContainsKey(SystemProcesses.HttpServer))
            new StorePage(app, RunAsync).SetUp(isOnHomepage: node.GetProcesses().ContainsKey(SystemProcesses.Homepage));
    }

    private static StoreResponse.Done Done(string text) => new(text);

    private async Task<StoreResponse> RunAsync(StoreRequest request)
    {
        try
        {
            return request switch
            {
                StoreRequest.List => new StoreResponse.Apps(await ListAsync()),
                StoreRequest.Download(var id, { } source, { } hash) => Offer(await DownloadAsync(id, [source], hash), null),
                StoreRequest.Download(var id, _, _) => await OfferCurrentAsync(id),
                StoreRequest.Install(var id, var hash) => Done(await InstallAsync(Open(id, hash))),
                StoreRequest.Uninstall(var id) => Done(await UninstallAsync(id)),
                StoreRequest.Update(var id) => Done(await UpdateAsync(id)),
                StoreRequest.SetMirroring(var id, var isOn) => Done(await SetMirroringAsync(id, isOn)),
                StoreRequest.SetAutoUpdate(var id, var isOn) => Done(await SetAutoUpdateAsync(id, isOn)),
                StoreRequest.GetApi(var id) => new StoreResponse.Api(await GetApiAsync(id)),
                StoreRequest.Changed(var id) => Done(await CheckAsync(id)),
                _ => Done("Ready."),
            };
        }
        catch (Exception e) when (IsExpected(e))
        {
            return new StoreResponse.Err(e.Message);
        }
    }

    private static bool IsExpected(Exception e) => e is StoreException or PackageException or SendException or VfsException;

    private static StoreResponse.Offer Offer(Package package, Listing? listing) =>
        new(package.Id, listing?.Metadata?.Properties.CurrentVersion, package.VersionHash, Rights.Of(package));

    private async Task<List<StoreApp>> ListAsync()
    {
        var listings = ((ChainResponse.GetApps)await _process.AskListingsAsync(new ChainRequest.GetApps())).Listings;
        var installed = node.GetPackages().ToHashSet();
        var folders = _zips.Describe(null);
        return
        [
            .. from listing in listings
               let id = listing.PackageId
               let about = listing.Metadata
               select new StoreApp(id, about?.Name, about?.Description, about?.Properties.CurrentVersion, listing.Problem)
               {
                   IsInstalled = installed.Contains(id),
                   HasUpdate = installed.Contains(id) && listing.FindCurrentHash() is { } hash && hash != _zips.FindInstalled(id),
                   IsMirrored = folders.Contains(new DownloadEntry.Dir($"{id}", Mirroring: true)),
                   AutoUpdate = listing.AutoUpdate,
               },
        ];
    }

    private async Task<(Listing Listing, string Hash)> FindCurrentAsync(PackageId id)
    {
        var listing = await _process.FindListingAsync(id)
            ?? throw new StoreException($"{id} is not published. Check its name and publisher.");
        return (listing, listing.FindCurrentHash()
            ?? throw new StoreException(
                listing.Problem ?? $"The metadata of {id} has no hash for its current version. Tell its publisher."));
    }

    private async Task<StoreResponse.Offer> OfferCurrentAsync(PackageId id)
    {
        var (listing, hash) = await FindCurrentAsync(id);
        return Offer(await DownloadAsync(id, listing.ListSources(), hash), listing);
    }

    private async Task<Package> DownloadAsync(PackageId id, List<string> sources, string hash)
    {
        await AskDownloadsAsync(new DownloadRequest.Fetch(id, sources, hash), $"{id} could not be downloaded.");
        return Open(id, hash);
    }

    private Package Open(PackageId id, string hash) =>
        _zips.FileOf(id, hash) is var file && file.Exists() && file.ReadAllBytes() is var zip && Zips.HashOf(zip) == hash
            ? Package.FromZip(zip, id)
            : throw new StoreException($"This node has no version of {id} with that hash. Download it first.");

    private async Task<byte[]> GetApiAsync(PackageId id)
    {
        var (listing, hash) = await FindCurrentAsync(id);
        return Zips.ReadEntry((await DownloadAsync(id, listing.ListSources(), hash)).Zip.ToArray(), "api.zip") is { Length: > 0 } api
            ? api
            : throw new StoreException($"{id} is published, but has no API.");
    }

    private async Task<string> InstallAsync(Package package)
    {
        var (id, isNew) = (package.Id, !node.GetPackages().Contains(package.Id));
        Listing? listing = null;
        try
        {
            listing = await _process.FindListingAsync(id);
        }
        catch (StoreException)
        {
            // What has been downloaded can be installed without the chain.
        }

        var isCurrent = listing?.FindCurrentHash() == package.VersionHash;

        // Stored first, so that a kill cannot leave a version installed without it.
        _approvals[$"{id}"] =
        [
            .. FindApproval(id) is { } old ? [old] : (Approval[])[],
            new(package.VersionHash, Rights.Fingerprint(package)),
        ];
        await AskMainAsync(new AppStoreRequest.Install(id, package.VersionHash, isCurrent ? listing!.Metadata : null));

        // An owner who chose another version keeps it until the next is published.
        _tried[$"{id}"] = listing?.FindCurrentHash() ?? package.VersionHash;
        if (isNew && isCurrent)
            await SetAutoUpdateAsync(id, true);
        return isCurrent ? $"Installed {id} {StorePackage.OneLine(listing!.Metadata!.Properties.CurrentVersion)}." : $"Installed {id}.";
    }

    private async Task<string> UninstallAsync(PackageId id)
    {
        await AskMainAsync(new AppStoreRequest.Uninstall(id));
        _approvals.Remove($"{id}");
        _tried.Remove($"{id}");
        _process.Send<ChainRequest>(_process.Local(ListingsProcess.Id), new ChainRequest.StopAutoUpdate(id));
        return $"Removed {id}. Its data is kept.";
    }

    private async Task<string> UpdateAsync(PackageId id)
    {
        CheckInstalled(id);
        var (listing, hash) = await FindCurrentAsync(id);
        if (hash == _zips.FindInstalled(id))
            return $"{id} is up to date.";
        var package = await DownloadAsync(id, listing.ListSources(), hash);

        // It may have been removed meanwhile.
        CheckInstalled(id);
        var obstacle = FindApproval(id) is not { } approval ? "the installed one did not come from the store"
            : approval.Rights != Rights.Fingerprint(package) ? "it asks for other rights"
            : null;
        try
        {
            return obstacle is null
                ? await InstallAsync(package)
                : $"A new version of {id} waits for you, because {obstacle}. See the store's page, or type download:{Id.Package} {id}";
        }
        finally
        {
            _tried[$"{id}"] = hash;
        }
    }

    /// <summary>That of the version that is installed.</summary>
    private Approval? FindApproval(PackageId id) => _zips.FindInstalled(id) is { } installed
        ? _approvals.GetValueOrDefault($"{id}")?.FirstOrDefault(approval => approval.Hash == installed)
        : null;

    private void CheckInstalled(PackageId id)
    {
        if (!node.GetPackages().Contains(id))
            throw new StoreException($"{id} is not installed. Download and install it first.");
    }

    private async Task CheckAllAsync()
    {
        foreach (var id in node.GetPackages().Where(id => _tried.ContainsKey($"{id}")))
            await CheckAsync(id);
    }

    /// <summary>Updates a package if it does that by itself. One listing gives two logs, so the checks of a package take turns.</summary>
    private async Task<string> CheckAsync(PackageId id)
    {
        while (_updates.TryGetValue(id, out var earlier) && !earlier.IsCompleted)
            await earlier;
        await (_updates[id] = app.Share(async () =>
        {
            try
            {
                if (node.GetPackages().Contains(id)
                    && await _process.FindListingAsync(id) is { AutoUpdate: true } listing
                    && listing.FindCurrentHash() is var hash
                    && (hash is null || hash != _tried.GetValueOrDefault($"{id}")))
                {
                    _process.Print(await UpdateAsync(id));
                }
            }
            catch (Exception e) when (IsExpected(e))
            {
                _process.Print($"could not update {id}: {e.Message}");
            }
        }));
        return $"Checked {id}.";
    }

    private async Task<string> SetMirroringAsync(PackageId id, bool isOn)
    {
        if (isOn && _zips.ListHashes(id).Count == 0 && !node.GetPackages().Contains(id))
            throw new StoreException($"This node has no version of {id} to serve. Download it first.");
        await AskDownloadsAsync(isOn ? new DownloadRequest.StartMirroring(id) : new DownloadRequest.StopMirroring(id), "That failed.");
        return isOn ? $"Other nodes can download {id} from this one." : $"This node no longer serves {id}.";
    }

    private async Task<string> SetAutoUpdateAsync(PackageId id, bool isOn)
    {
        if (isOn)
            CheckInstalled(id);
        await _process.AskListingsAsync(isOn ? new ChainRequest.StartAutoUpdate(id) : new ChainRequest.StopAutoUpdate(id));
        if (isOn && !_tried.ContainsKey($"{id}"))
            _tried[$"{id}"] = "";
        return isOn ? $"{id} will update itself." : $"{id} will not update itself.";
    }

    private async Task AskDownloadsAsync(DownloadRequest request, string failure)
    {
        var answer = await _process.CallAsync<DownloadRequest, DownloadResponse>(_process.Local(Downloads.Id), request, LongestWork);
        if (answer is DownloadResponse.Err(var error))
            throw new StoreException($"{failure} {(error as DownloadError.HandlingError)?.Reason}");
    }

    /// <summary>Installing is left to the node, so that the embedder's review and budgets apply.</summary>
    private async Task AskMainAsync(AppStoreRequest request)
    {
        var answer = await _process.CallAsync(new Request(_process.Local(SystemProcesses.AppStore), Json.Serialize(request)), LongestWork);
        if (answer.ReadJson<AppStoreResponse>()
            is not (AppStoreResponse.InstallResponse(AppStoreOutcome.Success)
                or AppStoreResponse.UninstallResponse(AppStoreOutcome.Success)))
        {
            throw new StoreException(Encoding.UTF8.GetString(answer.Blob is { } reason ? reason.Bytes.Span : "The node refused."u8));
        }
    }

    [Wire]
    internal sealed record Approval(string Hash, string Rights);
}
