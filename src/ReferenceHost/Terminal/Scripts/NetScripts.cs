using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that greet and describe nodes (SCR-4, SCR-9 to SCR-11, SCR-13).</summary>
internal static class NetScripts
{
    private static readonly ScriptEntry AsksNet = new()
    {
        RequestCapabilities = [new(SystemProcesses.Net)],
        GrantCapabilities = [new(SystemProcesses.Net)],
    };

    public static BuiltInScript Hi { get; } =
        new("hi NODE TEXT", "Shows the text on another node's terminal, and waits for its acknowledgement.", RunHi)
        {
            Entry = new() { RequestNetworking = true },
        };

    public static BuiltInScript Peer { get; } = new("peer NAME", "Shows a node's key and how it is reached.", RunPeer) { Entry = AsksNet };

    public static BuiltInScript Peers { get; } =
        new("peers", "Shows the nodes that this one is connected to.", RunPeers) { Entry = AsksNet };

    public static BuiltInScript Diagnostics { get; } = new(
        "net-diagnostics",
        "Describes this node's networking.",
        (process, arguments) => IsBlank(arguments) ? process.Net.GetDiagnostics() : null)
    {
        Entry = AsksNet,
    };

    public static BuiltInScript Fetch { get; } = new("hfetch", "Describes this node in a few lines.", RunFetch)
    {
        Entry = new() { IsRoot = true, GrantCapabilities = [new(SystemProcesses.Net), new(SystemProcesses.Eth)] },
        OtherAliases = ["kfetch"],
    };

    private static string? RunHi(ProcessContext process, string arguments)
    {
        if (arguments.Trim().Split(' ', 2, StringSplitOptions.TrimEntries) is not [var node, var text] || !IdSyntax.IsPart(node))
            return null;
        if (node == process.Address.Node || node == Address.OurNode)
            throw new ScriptException(
                $"{node} is this node. Greet another, such as one that pkit boot-fake-node -f NAME -p PORT has started.");
        return process.TryCall(new Request(SystemProcesses.Net.At(node), text) { TimeoutSeconds = 10 }) switch
        {
            IncomingResponse response => $"response from {node}: {response.Text.ReplaceLineEndings(" ")}",
            SendError { Kind: SendErrorKind.Offline } => throw new ScriptException($"{node} is offline or does not exist"),
            _ => throw new ScriptException($"message to {node} timed out"),
        };
    }

    private static string? RunPeer(ProcessContext process, string arguments)
    {
        if (Words.Split(arguments) is not [var word])
            return null;
        var peer = process.Net.GetPeer(word.Text == Address.OurNode ? process.Address.Node : word.Text);
        return peer is null
            ? throw new ScriptException($"no PKI entry found with name {word.Text}")
            : $"peer identity for {Describe(peer)}";
    }

    private static string? RunPeers(ProcessContext process, string arguments) =>
        IsBlank(arguments)
            ? string.Join('\n', process.Net.GetPeers().Select(Describe).Prepend("identities of current connected peers:"))
            : null;

    private static string? RunFetch(ProcessContext process, string arguments)
    {
        if (!IsBlank(arguments))
            return null;
        var processes = process.Kernel.GetProcesses();
        return $"""
            {Describe(process.Net.GetPeer(process.Address.Node)!)}
                host: ProcessLib {typeof(Node).Assembly.GetName().Version!.ToString(3)} on .NET {Environment.Version}
                {process.Net.GetPeers().Count} connected peers
                {(processes.ContainsKey(SystemProcesses.Eth) ? CountProviders(process) : "0")} eth providers
                {processes.Count} running processes
            """;
    }

    private static string CountProviders(ProcessContext process) =>
        process.TryCall(new Request(process.Local(SystemProcesses.Eth), "\"GetProviders\"")) is IncomingResponse response
        && Json.TryDeserialize<Dictionary<string, List<JsonElement>>>(response.Body.Span, out var answer)
        && answer.TryGetValue("Providers", out var providers)
            ? $"{providers.Count}"
            : "unknown";

    private static string Describe(NodeIdentity node) =>
        $"{node.Name}:\n    networking key: {node.NetworkingKey}\n    routing: {node.Routing}";

    private static bool IsBlank(string arguments) => string.IsNullOrWhiteSpace(arguments);
}
