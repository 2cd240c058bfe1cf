using System.Text;
using System.Text.Json;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>What an isolated package may reach: itself, the services that keep packages apart, and what the embedder has listed.</summary>
internal sealed class Reach
{
    public const string Advice = "Only the node's operator can allow that (PermissionOptions.Allow or InstallOptions.Allow).";

    private const string Everything = "*", Networking = "networking", PrivateAddresses = "private-addresses";

    private readonly HashSet<ProcessId> _processes =
        [SystemProcesses.Timer, SystemProcesses.Vfs, SystemProcesses.KeyValue, SystemProcesses.Sqlite, SystemProcesses.HttpServer];

    private readonly HashSet<PackageId> _packages = [];
    private readonly HashSet<Capability> _capabilities = [];
    private readonly List<WebOrigin> _origins = [];
    private readonly string _node;
    private readonly bool _hasPrivateAddresses;

    private Reach(string node, PackageId package, IReadOnlyList<string> items)
    {
        (_node, Package, List) = (node, package, string.Join('\n', items));
        foreach (var item in items.Select(Read))
        {
            _ = item switch
            {
                ProcessId process => _processes.Add(process),
                PackageId other => _packages.Add(other),
                CapabilityEntry entry => _capabilities.Add(entry.AsRequest(node)) | _processes.Add(entry.Process),
                _ => false,
            };
            if (item is WebOrigin origin)
                _origins.Add(origin);
        }

        (HasNetworking, _hasPrivateAddresses) = (items.Contains(Networking), items.Contains(PrivateAddresses));
        HasEveryOrigin = Includes(SystemProcesses.HttpClient);
        if (_origins.Count > 0)
            _processes.Add(SystemProcesses.HttpClient);
    }

    public PackageId Package { get; }

    /// <summary>Equal for two that were made of the same items.</summary>
    public string List { get; }

    public bool HasNetworking { get; }

    /// <summary>Whether the HTTP client itself is listed, and not just some origins.</summary>
    public bool HasEveryOrigin { get; }

    /// <summary>Null if the list lifts the isolation.</summary>
    public static Reach? Of(string node, PackageId package, IReadOnlyList<string> items) =>
        items.Contains(Everything) ? null : new(node, package, items);

    /// <summary>Says what is wrong with a list, or gives null.</summary>
    public static string? FindProblem(IEnumerable<string> items) => items.Where(item => Read(item) is null).ToList() is [_, ..] wrong
        ? $"has {string.Join(" and ", wrong.Select(item => $"'{item}'"))}. List a process (prices:shop:example.com), a package " +
            "(shop:example.com), a capability (process:package:publisher(JSON)), an origin with no path (https://api.example.com), " +
            $"'{PrivateAddresses}', '{Networking}' or '{Everything}'."
        : null;

    public bool Includes(ProcessId process) =>
        process.Package == Package || _processes.Contains(process) || _packages.Contains(process.Package);

    public bool Includes(Uri url) => HasEveryOrigin || _origins.Exists(origin => origin.Covers(url));

    /// <summary>A listed name may be a tenant's, who can point it anywhere. So a name alone opens only the internet.</summary>
    public bool Includes(string host, int port, AddressKinds kind) =>
        kind == AddressKinds.Public
        || (kind == AddressKinds.Private && _hasPrivateAddresses)
        || _origins.Exists(origin => origin.NamesAddress && origin.Covers(host, port));

    /// <summary>Whether a manifest may have this by asking, which needs no consent of the issuer's.</summary>
    public bool MayRequest(Capability capability) => capability.CanonicalParams == Capability.MessagingParams
        ? Includes(capability.Issuer.Process)
        : capability.Issuer.Package == Package
            || _capabilities.Contains(capability)
            || (capability == Capability.Network(_node) ? HasNetworking : IsForOwnData(capability));

    /// <summary>Messaging only lets another in, whose own reach then counts. Anything else takes room in the recipient's store.</summary>
    public bool MayGrant(CapabilityGrant grant) =>
        CanonicalJson.Of(grant.Params) == Capability.MessagingParams || (Includes(grant.Recipient) && !IsTheNodes(grant.Recipient));

    /// <summary>What a listed process issues is its own to hand out. The node's services' capabilities open others' data.</summary>
    public bool MayHold(Capability capability) => capability.Issuer.Node != _node
        || MayRequest(capability)
        || (Includes(capability.Issuer.Process) && !IsTheNodes(capability.Issuer.Process));

    public ProcessPermissions Narrow(ProcessPermissions asked) => asked with
    {
        Requests = [.. asked.Requests.Where(request => MayRequest(request.AsRequest(_node)))],
        Grants = [.. asked.Grants.Where(grant => MayGrant(grant.AsGrant()))],
        HasNetworking = asked.HasNetworking && HasNetworking,
        IsRoot = false,
    };

    private static bool IsTheNodes(ProcessId process) => process.Package == SystemProcesses.Distro;

    private static object? Read(string? item)
    {
        if (item is null or Everything or Networking or PrivateAddresses)
            return item;
        if (item.Split('(', 2) is [var name, [.. var json, ')']])
            return Read(name) is ProcessId issuer && IsJson(json) ? new CapabilityEntry(issuer, json) : null;
        if (item.Contains("://", StringComparison.Ordinal))
            return WebOrigin.TryParse(item);
        if (ProcessId.TryParse(item, out var process))
            return PackageNames.IsId(process) ? process : null;

        // "localhost:5000" is meant as an origin.
        return PackageId.TryParse(item, out var package) && PackageNames.IsId(package) && !package.Publisher.All(char.IsAsciiDigit)
            ? package
            : null;
    }

    private static bool IsJson(string text)
    {
        try
        {
            JsonElement.Parse(text);
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    // It is built again and compared, so that no repeated or extra field can mean one thing here and another to the service.
    private bool IsForOwnData(Capability capability)
    {
        var (issuer, json) = (capability.Issuer, Encoding.UTF8.GetBytes(capability.Params));
        if (issuer.Process == SystemProcesses.Vfs)
        {
            return Json.TryDeserialize<VfsCapabilities.DriveParams>(json, out var given)
                && given.Drive.StartsWith($"/{Package}/", StringComparison.Ordinal)
                && (capability == VfsCapabilities.Read(_node, given.Drive) || capability == VfsCapabilities.Write(_node, given.Drive));
        }

        return (issuer.Process == SystemProcesses.KeyValue || issuer.Process == SystemProcesses.Sqlite)
            && Json.TryDeserialize<DatabaseCapabilities.Params>(json, out var database)
            && (capability == DatabaseCapabilities.Read(issuer, Package, database.DbKey.Item2)
                || capability == DatabaseCapabilities.Write(issuer, Package, database.DbKey.Item2));
    }
}
