using System.Text;
using ProcessLib.Http;

namespace ProcessLib.Kit;

/// <summary>What pkit asks of a running node's app store (APP-1 to APP-5).</summary>
internal static class AppStoreCalls
{
    // The first install on a machine compiles the runtime, which can outlast kit's 15 s.
    private static readonly TimeSpan InstallTimeout = TimeSpan.FromMinutes(2);

    public static async Task InstallAsync(this NodeClient node, Package package, InstallOptions options, CancellationToken stopping)
    {
        await BrokerPackage.InstallIfNeededAsync(node, package, stopping);
        var failure = $"The node at {node.Url} did not install {package.Id}.";
        var (stored, whyNot) = await AskAsync(
            node,
            MessageOf(package.NewPackageBody()) with
            {
                Data = package.ZipBytes,
            },
            InstallTimeout,
            stopping);
        if (stored is not AppStoreResponse.NewPackageResponse(AppStoreOutcome.Success))
            throw Refused(failure, whyNot, "Its terminal says why.");
        var wait = InstallTimeout + options.TrialTime.GetValueOrDefault();
        (var installed, whyNot) = await AskAsync(node, MessageOf(package.InstallBody(options)), wait, stopping);
        if (installed is not AppStoreResponse.InstallResponse(AppStoreOutcome.Success))
            throw Refused(failure, whyNot, "Its terminal says why.");
    }

    public static async Task UninstallAsync(this NodeClient node, PackageId id, CancellationToken stopping)
    {
        var (removed, whyNot) = await AskAsync(node, MessageOf(Package.UninstallBody(id)), NodeClient.DefaultTimeout, stopping);
        if (removed is not AppStoreResponse.UninstallResponse(AppStoreOutcome.Success))
            throw Refused($"The node at {node.Url} did not remove {id}.", whyNot, "Check that it is installed there.");
    }

    public static async Task<IReadOnlyList<PackageId>> ListApisAsync(this NodeClient node, CancellationToken stopping)
    {
        var (listed, whyNot) = await AskAsync(
            node,
            MessageOf(Json.Serialize<AppStoreRequest>(new AppStoreRequest.Apis())),
            NodeClient.DefaultTimeout,
            stopping);
        return listed is AppStoreResponse.ApisResponse(var ids)
            ? ids
            : throw Refused($"The node at {node.Url} did not list its APIs.", whyNot, "Its terminal says why.");
    }

    /// <summary>Gives the WIT files of an installed package, by name.</summary>
    public static async Task<Dictionary<string, byte[]>> GetApiAsync(this NodeClient node, PackageId id, CancellationToken stopping)
    {
        var request = MessageOf(Json.Serialize<AppStoreRequest>(new AppStoreRequest.GetApi(id)));
        var (answer, zip) = await AskAsync(node, request, NodeClient.DefaultTimeout, stopping);
        zip = answer is AppStoreResponse.GetApiResponse(AppStoreOutcome.Success) ? zip : await DownloadApiAsync(node, id, stopping);
        return zip is not null
            ? ApiZip.ReadWit(zip, $"The API of {id} from {node.Url}")
            : throw new KitException($"The node at {node.Url} has no API of {id}. Install that package there with `pkit start-package`.");
    }

    /// <summary>Has a node with a store fetch a published package's API (DEP-1). Gives null if it is not published.</summary>
    private static async Task<byte[]?> DownloadApiAsync(NodeClient node, PackageId id, CancellationToken stopping)
    {
        static RpcMessage To(string name, byte[] body) =>
            new($"{name}:{SystemProcesses.AppStore.Package}") { Body = Encoding.UTF8.GetString(body) };

        var listed = await node.CallAsync(
            To("chain", Json.Serialize<ListingRequest>(new ListingRequest.GetApp(id))),
            InstallTimeout,
            stopping);
        if (!listed.Body.Span.StartsWith("{\"GetApp\":{"u8))
            return null;
        var reply = await node.CallAsync(To("store", Json.Serialize<StoreRequest>(new StoreRequest.GetApi(id))), InstallTimeout, stopping);
        return !Json.TryDeserialize<StoreResponse>(reply.Body.Span, out var answer) ? null
            : answer is StoreResponse.Err(var reason) ? throw new KitException(reason)
            : (answer as StoreResponse.Api)?.Zip;
    }

    private static RpcMessage MessageOf(byte[] body) => new(SystemProcesses.AppStore.ToString()) { Body = Encoding.UTF8.GetString(body) };

    private static async Task<(AppStoreResponse? Response, byte[]? Blob)> AskAsync(
        NodeClient node,
        RpcMessage message,
        TimeSpan timeout,
        CancellationToken stopping)
    {
        var reply = await node.CallAsync(message, timeout, stopping);
        return (Json.TryDeserialize<AppStoreResponse>(reply.Body.Span, out var response) ? response : null, reply.Blob);
    }

    // Our node gives its reason in the blob. Hyperdrive only prints it.
    private static KitException Refused(string failure, byte[]? reason, string advice) =>
        new($"{failure} {(reason is { Length: > 0 } ? Encoding.UTF8.GetString(reason) : advice)}");
}
