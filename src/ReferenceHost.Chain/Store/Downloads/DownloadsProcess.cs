using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary><c>downloads:app-store:sys</c>: fetches zips, keeps them, and serves them. Only here does the store face other nodes.</summary>
internal sealed class DownloadsProcess(ProcessApp app, Node node, NodeLimits limits)
{
    private static readonly DownloadResponse Success = new DownloadResponse.Success();
    private static readonly DownloadResponse NotMirroring = new DownloadResponse.Err(new DownloadError.NotMirroring());

    private readonly Zips _zips = new(app.Process.Vfs);
    private readonly Uploads _uploads = new(node);

    // A zip is installed from one message.
    private readonly Fetches _fetches = new(app, mostBytes: limits.MaxMessageBytes - (64 << 10));

    // Of each package, which the owner may be about to install.
    private readonly Dictionary<PackageId, string> _newest = [];

    public void SetUp()
    {
        app.Handle((DownloadRequest.MirrorCheck check) => _zips.IsMirroring(check.PackageId) ? Success : NotMirroring).AllowRemote();
        app.Handle((DownloadRequest.RemoteDownload asked, HandlerContext context) => Try(() => Serve(asked, context.Source))).AllowRemote();
        app.Handle((DownloadRequest.Size size, HandlerContext context) => _fetches.Take(size, context.Source)).AllowRemote();
        app.Handle((DownloadRequest.Chunk chunk, HandlerContext context) => _fetches.Take(chunk, context)).AllowRemote();

        app.Handle((DownloadRequest.StartMirroring start) => Do(() => _zips.StartMirroring(start.PackageId)));
        app.Handle((DownloadRequest.StopMirroring stop) => Do(() => _zips.StopMirroring(stop.PackageId)));
        app.Handle((DownloadRequest.RemoveFile remove) => Do(() => _zips.FileOf(remove.PackageId, remove.VersionHash).Delete()));
        app.Handle((DownloadRequest.GetFiles get) => Try(() => new DownloadResponse.GetFiles(_zips.Describe(get.PackageId))));
        app.Handle((Downloads.Notice.AddDownload upload, HandlerContext context) => Do(() => Add(upload, context.Blob)));
        app.Handle((DownloadRequest.Fetch fetch) => FetchAsync(fetch.PackageId, fetch.Sources, fetch.VersionHash));
        app.Handle<DownloadRequest.LocalDownload>(DownloadAsync);
    }

    private static DownloadResponse Do(Action work) => Try(() =>
    {
        work();
        return Success;
    });

    private static DownloadResponse Try(Func<DownloadResponse> work)
    {
        try
        {
            return work();
        }
        catch (Exception e) when (e is StoreException or VfsException)
        {
            return Failure(e.Message);
        }
    }

    private static DownloadResponse.Err Failure(string reason) => new(new DownloadError.HandlingError(reason));

    private DownloadResponse Serve(DownloadRequest.RemoteDownload asked, Address source)
    {
        var (package, hash) = (asked.PackageId, asked.DesiredVersionHash);
        return !_zips.IsMirroring(package) ? NotMirroring
            : !Downloads.IsHash(hash) || !_zips.FileOf(package, hash).Exists() ? new DownloadResponse.Err(new DownloadError.FileNotFound())
            : !Address.TryParse(asked.WorkerAddress, out var worker) || worker.Node != source.Node || !worker.Process.IsValid
                ? Failure("The worker must be on the node that asks.")
            : _uploads.TryStart(package, hash, worker) ? Success
            : new DownloadResponse.Err(new DownloadError.WorkerSpawnFailed());
    }

    private void Add(Downloads.Notice.AddDownload upload, Blob? zip)
    {
        if (zip is null || Zips.HashOf(zip.Bytes.Span) != upload.VersionHash)
            throw new StoreException("The blob is not the zip with that hash.");
        Keep(upload.PackageId, upload.VersionHash, zip.Bytes);
        if (upload.Mirror)
            _zips.StartMirroring(upload.PackageId);
    }

    private async Task DownloadAsync(DownloadRequest.LocalDownload asked)
    {
        var (package, hash) = (asked.PackageId, asked.DesiredVersionHash);
        var outcome = await FetchAsync(package, [asked.DownloadFrom], hash);
        if (outcome != Success && await TryFindListingAsync(package) is (true, { } listing))
            outcome = await FetchAsync(package, listing.ListSources(), hash);
        app.Process.Print(outcome is DownloadResponse.Err(DownloadError.HandlingError(var reason))
            ? $"could not download {package}: {reason}"
            : $"downloaded {package} {hash}");
    }

    private async Task<DownloadResponse> FetchAsync(PackageId package, IReadOnlyList<string> sources, string hash)
    {
        try
        {
            if (!_zips.Has(package, hash))
                await _fetches.RunAsync(package, hash, sources, zip => Keep(package, hash, zip));
            _newest[package] = hash;
            return Success;
        }
        catch (Exception e) when (e is StoreException or VfsException)
        {
            return Failure(e.Message);
        }
    }

    private void Keep(PackageId package, string hash, ReadOnlyMemory<byte> zip)
    {
        _zips.Add(package, hash, zip);
        _newest[package] = hash;
        app.RunInBackground(_ => PruneAsync(package));
    }

    /// <summary>So that a day of rebuilding does not fill the disk. In doubt, all stay.</summary>
    private async Task PruneAsync(PackageId package)
    {
        if (_zips.ListHashes(package).Count < 3
            || await TryFindListingAsync(package) is not (true, var listing)
            || listing is { Metadata: null })
        {
            return;
        }

        var served = _zips.IsMirroring(package) ? listing?.Metadata!.Properties.CodeHashes.Select(pair => pair.Hash) : null;
        string?[] kept = [_newest[package], _zips.FindInstalled(package), listing?.FindCurrentHash(), .. served ?? []];
        foreach (var hash in _zips.ListHashes(package).Where(hash => !kept.Contains(hash)))
            _zips.FileOf(package, hash).Delete();
    }

    private async Task<(bool IsKnown, Listing? Listing)> TryFindListingAsync(PackageId package)
    {
        try
        {
            return (true, await app.Process.FindListingAsync(package));
        }
        catch (Exception e) when (e is StoreException or SendException)
        {
            return (false, null);
        }
    }
}
