namespace ProcessLib.ReferenceHost;

/// <summary>Puts what a package's files say of a Kinode process in the current spelling.</summary>
internal static class KinodeManifest
{
    public static ManifestEntry Current(ManifestEntry entry, Dialect dialect, Address process) =>
        dialect == Dialect.Hyperware
            ? entry
            : entry with
            {
                OnExit = new Translation(dialect, process, held: () => []).Outward(entry.OnExit),
                RequestCapabilities = dialect.IsEarly ? Requests(entry.RequestCapabilities, process.Package) : entry.RequestCapabilities,
                GrantCapabilities = dialect.IsEarly ? Grants(entry.GrantCapabilities) : entry.GrantCapabilities,
            };

    /// <summary>The terminal reads a script's entry before its dialect is known, so either spelling passes.</summary>
    public static ScriptEntry Current(ScriptEntry entry, PackageId package) =>
        entry with
        {
            RequestCapabilities = Requests(entry.RequestCapabilities, package),
            GrantCapabilities = Grants(entry.GrantCapabilities),
        };

    public static List<CapabilityEntry> Requests(IEnumerable<CapabilityEntry> requests, PackageId package) =>
    [
        .. requests
            .Select(request => KinodeCapabilities.Current(request.AsRequest(Address.OurNode), package))
            .Select(capability => new CapabilityEntry(capability.Issuer.Process, capability.Params)),
    ];

    public static List<CapabilityEntry> Grants(IEnumerable<CapabilityEntry> grants) =>
        [.. grants.Select(grant => grant with { Process = KinodeNames.Current(grant.Process) })];
}
