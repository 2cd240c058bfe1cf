using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>What the store adds to the node's own <c>app-store:sys</c>, whose <c>main</c> still does all the installing.</summary>
internal static class StorePackage
{
    public static PackageId Id => SystemProcesses.AppStore.Package;

    public static IEnumerable<ProcessDefinition> Define(Node node, ChainOptions options, NodeLimits limits) =>
    [
        SystemProcess.Define(
            node,
            ListingsProcess.Id,
            [SystemProcesses.Eth, SystemProcesses.Sqlite, SystemProcesses.HttpClient, SystemProcesses.HttpServer, IndexerProcess.Id],
            app => new ListingsProcess(app, options).SetUp()),
        SystemProcess.Define(
            node,
            Downloads.Id,
            [SystemProcesses.Vfs, SystemProcesses.HttpClient, SystemProcesses.HttpServer, SystemProcesses.AppStore, ListingsProcess.Id],
            app => new DownloadsProcess(app, node, limits).SetUp(),
            VfsCapabilities.Root(node.Name),
            Capability.Network(node.Name)),
        SystemProcess.Define(
            node,
            StoreProcess.Id,
            [
                SystemProcesses.Vfs, SystemProcesses.Sqlite, SystemProcesses.HttpServer, SystemProcesses.Homepage, SystemProcesses.AppStore,
                ListingsProcess.Id, Downloads.Id,
            ],
            app => new StoreProcess(app, node).SetUp(),
            VfsCapabilities.Root(node.Name)),
    ];

    /// <summary>Adds its scripts, and keeps its fetches to the addresses that are allowed.</summary>
    public static NodeOptions Configure(NodeOptions options, ChainOptions chain) => options with
    {
        ProgramLoader = (path, file) => StoreScripts.Find(path, file) ?? options.ProgramLoader?.Invoke(path, file),
        HttpClient = options.HttpClient with
        {
            AddressFilter = (package, host, target) =>
                (package != Id || chain.StoreAllow.HasFlag(HttpClientOptions.KindOf(target.Address)))
                && options.HttpClient.AddressFilter?.Invoke(package, host, target) != false,
            WrapHandler = inner => new SizeLimit(options.HttpClient.WrapHandler?.Invoke(inner) ?? inner),
        },
    };

    /// <summary>Puts text that strangers chose on one line, so that it cannot pass for more of ours.</summary>
    public static string OneLine(string text, int most = 200) =>
        PlainText.Of(text.Length > most ? text[..most] + "..." : text).ReplaceLineEndings(" ");

    public static bool IsWebUrl(string text) => Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
}

/// <summary>Something that the store cannot do. The message is for the node's owner.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);
