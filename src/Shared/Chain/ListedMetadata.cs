namespace ProcessLib.ReferenceHost;

/// <summary>A <c>metadata.json</c> as its publisher serves it, and as strictly as Hyperdrive reads it.</summary>
[Wire]
internal sealed record ListedMetadata(
    string? Name,
    string? Description,
    string? Image,
    string? ExternalUrl,
    string? AnimationUrl,
    ListedProperties Properties);

[Wire]
internal sealed record ListedProperties(
    string PackageName,
    string Publisher,
    string CurrentVersion,
    IReadOnlyList<string> Mirrors,
    IReadOnlyDictionary<string, string> CodeHashes,
    string? License,
    IReadOnlyList<string>? Screenshots,
    uint? WitVersion,
    IReadOnlyList<string>? Dependencies);
