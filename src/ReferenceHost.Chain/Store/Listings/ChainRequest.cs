using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>A request body for <c>chain:app-store:sys</c> (LST-2, LST-3).</summary>
[Wire]
internal abstract record ChainRequest
{
    [WireTuple]
    public sealed record GetApp(PackageId PackageId) : ChainRequest;

    public sealed record GetApps : ChainRequest;

    public sealed record GetOurApps : ChainRequest;

    [WireTuple]
    public sealed record StartAutoUpdate(PackageId PackageId) : ChainRequest;

    [WireTuple]
    public sealed record StopAutoUpdate(PackageId PackageId) : ChainRequest;
}

[Wire]
internal abstract record ChainResponse
{
    [WireTuple]
    public sealed record GetApp(Listing? Listing) : ChainResponse;

    [WireTuple]
    public sealed record GetApps(IReadOnlyList<Listing> Listings) : ChainResponse;

    [WireTuple]
    public sealed record GetOurApps(IReadOnlyList<Listing> Listings) : ChainResponse;

    public sealed record AutoUpdateStarted : ChainResponse;

    public sealed record AutoUpdateStopped : ChainResponse;

    [WireTuple]
    public sealed record Err(string Reason) : ChainResponse;
}

/// <summary>A published package.</summary>
[Wire]
internal sealed record Listing(PackageId PackageId, EthAddress Tba, string MetadataUri, string MetadataHash)
{
    /// <summary>Null until it has been fetched, and found to have its hash.</summary>
    public OnchainMetadata? Metadata { get; init; }

    [WireDefault]
    public bool AutoUpdate { get; init; }

    /// <summary>Hyperdrive ranks apps by the tokens that are staked on them. This store does not.</summary>
    public string? BindingPower { get; init; }

    /// <summary>Why it has no metadata. This is our own field, which Rust's readers ignore.</summary>
    [WireSkipIfNull]
    public string? Problem { get; init; }

    /// <summary>The hash of the current version, if the metadata has one.</summary>
    public string? FindCurrentHash() => Metadata?.Properties is { } listed
        && listed.CodeHashes.FirstOrDefault(pair => pair.Version == listed.CurrentVersion).Hash is { } hash
        && Downloads.IsHash(hash)
            ? hash
            : null;

    /// <summary>Where to ask for its zip, in order (DWN-6).</summary>
    public List<string> ListSources() => [PackageId.Publisher, .. Metadata?.Properties.Mirrors ?? []];
}

internal static class ListingCalls
{
    /// <summary>Gives null if it is not published.</summary>
    /// <exception cref="StoreException">That is not known.</exception>
    public static async Task<Listing?> FindListingAsync(this ProcessContext process, PackageId package) =>
        ((ChainResponse.GetApp)await process.AskListingsAsync(new ChainRequest.GetApp(package))).Listing;

    /// <exception cref="StoreException">It failed.</exception>
    public static async Task<ChainResponse> AskListingsAsync(this ProcessContext process, ChainRequest request)
    {
        var answer = await process.CallAsync<ChainRequest, ChainResponse>(
            process.Local(ListingsProcess.Id),
            request,
            TimeSpan.FromMinutes(2));
        return answer is not ChainResponse.Err(var reason) ? answer
            : throw new StoreException(reason == ListingsProcess.NoPackage ? "It is not published. Check its name and publisher." : reason);
    }
}
