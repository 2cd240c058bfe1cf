namespace ProcessLib.ReferenceHost;

/// <summary>A request body for <c>main:app-store:sys</c> (APP-1 to APP-5).</summary>
[Wire]
internal abstract record AppStoreRequest
{
    public sealed record NewPackage(PackageId PackageId, [WireDefault] bool Mirror) : AppStoreRequest;

    /// <summary>The dialect and the times are this host's own fields, which Hyperdrive ignores.</summary>
    public sealed record Install(
        PackageId PackageId,
        string VersionHash,
        OnchainMetadata? Metadata,
        [WireSkipIfNull] Dialect? Dialect = null,
        [WireSkipIfNull] uint? TrialMs = null,
        [WireSkipIfNull] uint? DrainMs = null) : AppStoreRequest;

    [WireTuple]
    public sealed record Uninstall(PackageId PackageId) : AppStoreRequest;

    public sealed record Apis : AppStoreRequest;

    [WireTuple]
    public sealed record GetApi(PackageId PackageId) : AppStoreRequest;
}

[Wire]
internal abstract record AppStoreResponse
{
    [WireTuple]
    public sealed record NewPackageResponse(AppStoreOutcome Outcome) : AppStoreResponse;

    [WireTuple]
    public sealed record InstallResponse(AppStoreOutcome Outcome) : AppStoreResponse;

    [WireTuple]
    public sealed record UninstallResponse(AppStoreOutcome Outcome) : AppStoreResponse;

    public sealed record ApisResponse(IReadOnlyList<PackageId> Apis) : AppStoreResponse;

    [WireTuple]
    public sealed record GetApiResponse(AppStoreOutcome Outcome) : AppStoreResponse;
}

/// <summary>The last two are for <c>NewPackage</c>, which has no plain failure.</summary>
[Wire]
internal enum AppStoreOutcome
{
    Success,
    Failure,
    NoBlob,
    InstallFailed,
}

/// <summary><c>metadata.json</c> as the app store takes it, with the hashes as pairs.</summary>
[Wire]
internal sealed record OnchainMetadata(
    string? Name,
    string? Description,
    string? Image,
    string? ExternalUrl,
    string? AnimationUrl,
    OnchainProperties Properties)
{
    public static OnchainMetadata Of(PackageMetadata metadata) => new(
        metadata.Name,
        metadata.Description,
        metadata.Image,
        metadata.ExternalUrl,
        metadata.AnimationUrl,
        new OnchainProperties(
            metadata.Id.Name,
            metadata.Id.Publisher,
            metadata.CurrentVersion,
            metadata.Mirrors,
            [.. metadata.CodeHashes.Select(pair => (pair.Key, pair.Value))],
            metadata.License,
            metadata.Screenshots,
            metadata.WitVersion,
            [.. metadata.Dependencies.Select(id => id.ToString())]));
}

[Wire]
internal sealed record OnchainProperties(
    string PackageName,
    string Publisher,
    string CurrentVersion,
    [WireDefault] IReadOnlyList<string> Mirrors,
    [WireDefault] IReadOnlyList<(string Version, string Hash)> CodeHashes,
    string? License,
    IReadOnlyList<string>? Screenshots,
    uint? WitVersion,
    IReadOnlyList<string>? Dependencies);
