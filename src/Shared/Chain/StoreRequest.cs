namespace ProcessLib.ReferenceHost;

/// <summary>What the page and the scripts ask of <c>store:app-store:sys</c>. Hyperdrive has no such process.</summary>
[Wire]
internal abstract record StoreRequest
{
    /// <summary>Is answered once the scripts are in place.</summary>
    public sealed record Ping : StoreRequest;

    public sealed record List : StoreRequest;

    /// <summary>
    /// Gives an <see cref="StoreResponse.Offer"/> of the listed version, or else of the one with that hash from that source.
    /// </summary>
    public sealed record Download(PackageId Package, string? Source = null, string? Hash = null) : StoreRequest;

    /// <summary>The hash says which version the owner has seen and agreed to.</summary>
    public sealed record Install(PackageId Package, string Hash) : StoreRequest;

    public sealed record Uninstall(PackageId Package) : StoreRequest;

    public sealed record Update(PackageId Package) : StoreRequest;

    public sealed record SetMirroring(PackageId Package, bool IsOn) : StoreRequest;

    public sealed record SetAutoUpdate(PackageId Package, bool IsOn) : StoreRequest;

    /// <summary>For <c>pkit build</c>: the listed version's <c>api.zip</c>, without installing it (DEP-1).</summary>
    public sealed record GetApi(PackageId Package) : StoreRequest;

    /// <summary>The listing of a package that updates itself has changed.</summary>
    public sealed record Changed(PackageId Package) : StoreRequest;
}

[Wire]
internal abstract record StoreResponse
{
    [WireTuple]
    public sealed record Done(string Text) : StoreResponse;

    [WireTuple]
    public sealed record Err(string Text) : StoreResponse;

    [WireTuple]
    public sealed record Apps(IReadOnlyList<StoreApp> Items) : StoreResponse;

    /// <summary>A version that has been downloaded, and what it would be allowed.</summary>
    public sealed record Offer(PackageId Package, string? Version, string Hash, IReadOnlyList<Asker> Askers) : StoreResponse;

    [WireTuple]
    public sealed record Api(byte[] Zip) : StoreResponse;
}

[Wire]
internal sealed record StoreApp(PackageId Package, string? Name, string? Description, string? Version, string? Problem)
{
    public required bool IsInstalled { get; init; }

    public required bool HasUpdate { get; init; }

    public required bool IsMirrored { get; init; }

    public required bool AutoUpdate { get; init; }
}

/// <summary>A process or a script, with what it asks for.</summary>
[Wire]
internal sealed record Asker(string Name, bool IsScript, IReadOnlyList<Right> Rights);

/// <summary>A right in plain words. A powerful one reaches beyond the package's own affairs.</summary>
[Wire]
internal sealed record Right(string Text, bool IsPowerful = false);
