namespace ProcessLib.ReferenceHost;

/// <summary>
/// Holds a package, as it runs, to its isolation, and to what was withheld from it. Its processes can pass rights among
/// themselves, so only what none of them was given is kept from all.
/// </summary>
internal sealed class PackageFence : Fence
{
    private const int MaxNotices = 16;

    private readonly PackageId _package;
    private readonly string _node;
    private readonly Action<string> _report;
    private readonly ProcessPermissions _withheld;
    private readonly HashSet<ProcessId> _withheldTargets, _withheldSenders, _deniedTargets;
    private readonly HashSet<Capability> _deniedCapabilities, _deniedGrants;
    private readonly bool _deniesPublic;
    private readonly HashSet<int> _reported = [];

    public PackageFence(InstalledPackage package, Reach? reach, string node, Action<string> report)
    {
        (_package, Reach, _node, _report, Stamp) = (package.Id, reach, node, report, package.Permissions?.Stamp);
        var scripts = package.Permissions?.Scripts.Values.Select(ProcessPermissions.Of) ?? [];
        var given = ProcessPermissions.Union([.. package.Processes.Select(ProcessPermissions.Of), .. scripts]);

        // It may have been installed before it was isolated, or under a longer list.
        var allowed = reach?.Narrow(given) ?? given;
        _withheld = ProcessPermissions.Union(
            [given.Except(allowed), .. package.Permissions?.Withheld.Values.Select(ProcessPermissions.Of) ?? []]);
        var denied = _withheld.Except(allowed);
        (_withheldTargets, _withheldSenders) = (Messaging(_withheld.Requests), Messaging(_withheld.Grants));
        _deniedTargets = Messaging(denied.Requests);
        _deniedCapabilities = [.. denied.Requests.Where(IsAnothers).Select(request => request.AsRequest(node))];
        if (denied.HasNetworking)
            _deniedCapabilities.Add(Capability.Network(node));
        _deniedGrants = [.. denied.Grants.Where(IsAnothers).Select(ProcessPermissions.KeyOf)];
        _deniesPublic = denied.IsPublic;
    }

    /// <summary>That of the decision which it was made from.</summary>
    public string? Stamp { get; }

    /// <summary>Null if the package is not isolated.</summary>
    public Reach? Reach { get; }

    public override ProcessDefinition Narrow(ProcessDefinition definition) => definition with
    {
        IsPublic = definition.IsPublic && !_deniesPublic,
        Capabilities = [.. definition.Capabilities.Where(MayHold)],
        Grants = [.. definition.Grants.Where(grant => MayGrant(grant) || IsScriptsGrant(definition.Id, grant))],
    };

    public override bool Stops(Envelope request) => !MayMessage(request.Target.Process)
        && !(request.Metadata == Script.FailedMetadata && request.Target.Process == SystemProcesses.Terminal);

    public bool MayMessage(ProcessId target) =>
        target.Package == _package || (Reach?.Includes(target) != false && (_deniedTargets.Count == 0 || !_deniedTargets.Contains(target)));

    // Messaging is what lets it answer a private caller. Its own requests must pass Stops as well.
    public override bool MayHold(Capability capability)
    {
        if (capability.CanonicalParams == Capability.MessagingParams
            || (!_deniedCapabilities.Contains(capability) && Reach?.MayHold(capability) != false))
            return true;
        bool isNews;
        lock (_reported)
            isNews = _reported.Count < MaxNotices && _reported.Add(capability.GetHashCode());
        if (isNews)
            _report($"kept a capability from {_package}, which may not hold it: {capability}. Only the node's operator can allow that.");
        return false;
    }

    public override string? Explain(Refusal refusal, Envelope message)
    {
        var (source, target) = (message.Source.Process, message.Target.Process);
        var isSender = source.Package == _package && message.Source.Node == _node;
        var isTarget = target.Package == _package && message.Target.Node == _node;
        return refusal switch
        {
            Refusal.NoMessaging when isSender && Reach?.Includes(target) == false =>
                $"{_package} is isolated, and {target} is not listed for it. {Reach.Advice}",
            Refusal.NoMessaging when isSender && _withheldTargets.Contains(target) => Withheld($"its request for {target}"),
            Refusal.NoMessaging when isTarget && _withheldSenders.Contains(source) => Withheld($"its grant to {source}"),
            Refusal.NoMessaging when isTarget && _withheld.IsPublic => Withheld("being public"),
            Refusal.SenderNotNetworked when isSender => OnNetworking(),
            Refusal.TargetNotNetworked when isTarget => OnNetworking(),
            _ => null,
        };
    }

    private static HashSet<ProcessId> Messaging(IEnumerable<CapabilityEntry> entries) =>
        [.. entries.Where(entry => CanonicalJson.Of(entry.Params) == Capability.MessagingParams).Select(entry => entry.Process)];

    // The terminal must be able to give a script its arguments.
    private static bool IsScriptsGrant(ProcessId process, CapabilityGrant grant) =>
        grant == new CapabilityGrant(SystemProcesses.Terminal) && process.Name.All(char.IsAsciiDigit);

    private bool IsAnothers(CapabilityEntry entry) => entry.Process.Package != _package;

    private bool MayGrant(CapabilityGrant grant) =>
        Reach?.MayGrant(grant) != false && !_deniedGrants.Contains(new Capability(grant.Recipient.At(Address.OurNode), grant.Params));

    private string? OnNetworking() =>
        Reach?.HasNetworking == false ? $"{_package} is isolated, and networking is not listed for it. {Reach.Advice}"
        : _withheld.HasNetworking ? Withheld("networking")
        : null;

    private string Withheld(string what) =>
        $"when {_package} was installed, {what} was withheld. Only the node's operator can allow that, and must then install it again.";
}
