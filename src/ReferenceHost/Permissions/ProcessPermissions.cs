namespace ProcessLib.ReferenceHost;

/// <summary>The rights that a manifest can ask for. A new one has none.</summary>
public sealed record ProcessPermissions
{
    /// <summary>What the process holds from the start: <c>request_capabilities</c>.</summary>
    public IReadOnlyList<CapabilityEntry> Requests { get; init; } = [];

    /// <summary>What it issues to others as it starts: <c>grant_capabilities</c>.</summary>
    public IReadOnlyList<CapabilityEntry> Grants { get; init; } = [];

    /// <summary>Whether it may exchange messages with other nodes.</summary>
    public bool HasNetworking { get; init; }

    /// <summary>Whether local processes may message it without a capability.</summary>
    public bool IsPublic { get; init; }

    /// <summary>Whether a script gets every capability that the terminal holds.</summary>
    public bool IsRoot { get; init; }

    internal string? Refusal { get; init; }

    internal bool IsEmpty => this is { Requests.Count: 0, Grants.Count: 0, HasNetworking: false, IsPublic: false, IsRoot: false };

    /// <summary>Lists the rights, as in <c>request kernel:distro:sys, networking</c>.</summary>
    public override string ToString() => IsEmpty ? "nothing" : string.Join(", ", (IEnumerable<string>)
    [
        .. Requests.Select(request => $"request {Describe(request)}"),
        .. Grants.Select(grant => $"grant to {Describe(grant)}"),
        .. new[] { HasNetworking ? "networking" : null, IsPublic ? "public" : null, IsRoot ? "root" : null }.OfType<string>(),
    ]);

    internal static ProcessPermissions Of(ManifestEntry entry) =>
        Of(entry.RequestCapabilities, entry.GrantCapabilities, entry.RequestNetworking) with { IsPublic = entry.IsPublic };

    internal static ProcessPermissions Of(ScriptEntry entry) =>
        Of(entry.RequestCapabilities, entry.GrantCapabilities, entry.RequestNetworking) with
        {
            IsPublic = entry.IsPublic,
            IsRoot = entry.IsRoot,
        };

    internal static ProcessPermissions Union(IReadOnlyCollection<ProcessPermissions> all) => new()
    {
        Requests = [.. all.SelectMany(one => one.Requests).DistinctBy(KeyOf)],
        Grants = [.. all.SelectMany(one => one.Grants).DistinctBy(KeyOf)],
        HasNetworking = all.Any(one => one.HasNetworking),
        IsPublic = all.Any(one => one.IsPublic),
        IsRoot = all.Any(one => one.IsRoot),
    };

    internal ManifestEntry ApplyTo(ManifestEntry entry) =>
        entry with { RequestCapabilities = Requests, GrantCapabilities = Grants, RequestNetworking = HasNetworking, IsPublic = IsPublic };

    internal ScriptEntry ApplyTo(ScriptEntry entry) => entry with
    {
        RequestCapabilities = Requests,
        GrantCapabilities = Grants,
        RequestNetworking = HasNetworking,
        IsPublic = IsPublic,
        IsRoot = IsRoot,
    };

    internal ProcessPermissions Except(ProcessPermissions other) => new()
    {
        Requests = [.. Requests.ExceptBy(other.Requests.Select(KeyOf), KeyOf)],
        Grants = [.. Grants.ExceptBy(other.Grants.Select(KeyOf), KeyOf)],
        HasNetworking = HasNetworking && !other.HasNetworking,
        IsPublic = IsPublic && !other.IsPublic,
        IsRoot = IsRoot && !other.IsRoot,
    };

    /// <summary>One spelling for each JSON value, so that a hook which compares text is not passed by spaces or escapes.</summary>
    internal ProcessPermissions Canonical() => this with
    {
        Requests = [.. Requests.Select(Canonical)],
        Grants = [.. Grants.Select(Canonical)],
    };

    internal static Capability KeyOf(CapabilityEntry entry) => entry.AsRequest(Address.OurNode);

    // Networking is a capability of the kernel's, so a manifest can also ask for it among its requests.
    private static ProcessPermissions Of(IEnumerable<CapabilityEntry> requests, IEnumerable<CapabilityEntry> grants, bool hasNetworking)
    {
        var byNetworking = requests.ToLookup(request => KeyOf(request) == Capability.Network(Address.OurNode));
        hasNetworking |= byNetworking.Contains(true);
        return new() { Requests = [.. byNetworking[false]], Grants = [.. grants], HasNetworking = hasNetworking };
    }

    // The canonical form of a string with control characters is not JSON.
    private static CapabilityEntry Canonical(CapabilityEntry entry) =>
        entry with { Params = KeyOf(entry).CanonicalParams } is var canonical && KeyOf(canonical) == KeyOf(entry) ? canonical : entry;

    private static string Describe(CapabilityEntry entry) =>
        KeyOf(entry).CanonicalParams == Capability.MessagingParams ? entry.Process.ToString() : $"{entry.Process}({entry.Params})";
}
