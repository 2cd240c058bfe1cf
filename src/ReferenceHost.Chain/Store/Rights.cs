namespace ProcessLib.ReferenceHost;

/// <summary>Says what a package asks for, in words that its owner can judge.</summary>
internal static class Rights
{
    private static readonly Right Networking = new("Talk to other nodes");

    private static readonly Dictionary<string, Right> Known = new()
    {
        ["kernel:distro:sys"] = new("Take full control of this node", IsPowerful: true),
        ["main:app-store:sys"] = new("Install and remove apps", IsPowerful: true),
        ["store:app-store:sys"] = new("Install and remove apps", IsPowerful: true),
        ["downloads:app-store:sys"] = new("Download apps, and serve yours to other nodes", IsPowerful: true),
        ["net:distro:sys"] = new("Look up nodes, and sign in its own name with this node's key"),
        ["sign:sign:sys"] = new("Sign in its own name with this node's key"),
        ["hns-indexer:hns-indexer:sys"] = new("Look up names on chain"),
        ["vfs:distro:sys"] = new("Keep files of its own"),
        ["kv:distro:sys"] = new("Keep databases of its own"),
        ["sqlite:distro:sys"] = new("Keep databases of its own"),
        ["http-server:distro:sys"] = new("Serve web pages"),
        ["http-client:distro:sys"] = new("Make web requests"),
        ["eth:distro:sys"] = new("Use your Ethereum providers"),
        ["homepage:homepage:sys"] = new("Appear on the homepage"),
        ["hypermap-cacher:hypermap-cacher:sys"] = new("Ask for the chain's past logs"),
        ["terminal:terminal:sys"] = new("Answer the terminal"),
        ["timer:distro:sys"] = new("Set timers"),
    };

    public static List<Asker> Of(Package package) =>
    [
        .. package.Processes.Select(entry => new Asker(
            entry.ProcessName,
            IsScript: false,
            List(package.Id, entry.RequestCapabilities, entry.GrantCapabilities, entry.RequestNetworking, entry.IsPublic))),
        .. package.Scripts.Select(script => new Asker(
            StorePackage.OneLine(Path.GetFileNameWithoutExtension(script.Key)),
            IsScript: true,
            [
                .. script.Value.IsRoot ? [new Right("Do all that the terminal may", IsPowerful: true)] : (Right[])[],
                .. List(
                    package.Id,
                    script.Value.RequestCapabilities,
                    script.Value.GrantCapabilities,
                    script.Value.RequestNetworking,
                    script.Value.IsPublic),
            ])),
    ];

    /// <summary>The same for two versions only if they ask for the same.</summary>
    public static string Fingerprint(Package package)
    {
        var scripts = package.Scripts.OrderBy(script => script.Key, StringComparer.Ordinal)
            .ToDictionary(script => script.Key, script => script.Value with { Help = null });
        return Zips.HashOf(Json.Serialize((package.Processes, scripts)));
    }

    private static List<Right> List(
        PackageId own, IEnumerable<CapabilityEntry> requests, IEnumerable<CapabilityEntry> grants, bool hasNetworking, bool isPublic)
    {
        var granted = grants.Where(grant => grant.Process.Package != own && grant.Process.Package != SystemProcesses.Distro);
        IEnumerable<Right?> rights =
        [
            .. requests.Where(request => request.Process.Package != own || own.Publisher == "sys").Select(Describe),
            hasNetworking ? Networking : null,
            isPublic ? new("Take messages from every app on this node") : null,
            .. granted.Select(grant => new Right(StorePackage.OneLine($"Take messages from {grant.Process}"))),
        ];
        return [.. rights.OfType<Right>().Distinct().OrderByDescending(right => right.IsPowerful)];
    }

    private static Right Describe(CapabilityEntry request)
    {
        // Kinode's packages spell the same ids with underscores.
        var (id, issuer) = (request.Process.ToString().Replace('_', '-'), request.Process.At(Address.OurNode));
        var asked = new Capability(issuer, request.Params);
        return asked == Capability.Network(Address.OurNode) ? Networking
            : asked == Capability.Messaging(issuer) ? Known.TryGetValue(id, out var known)
                ? known with { Text = $"{known.Text} ({id})" }
                : new(StorePackage.OneLine($"Send messages to {id}"), IsPowerful: request.Process.Package.Publisher == "sys")
            : id == "vfs:distro:sys" && asked == new Capability(issuer, """{"root":true}""")
                ? new($"Read and change the files of every app ({id})", IsPowerful: true)
            : new(StorePackage.OneLine($"Hold the right {request.Params} of {id}", 1000), IsPowerful: true);
    }
}
