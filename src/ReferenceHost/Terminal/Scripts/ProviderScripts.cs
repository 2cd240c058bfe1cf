using System.Globalization;
using System.Net;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that show and edit the Ethereum providers (SCR-14). None prints a credential, or a URL's path.</summary>
internal static class ProviderScripts
{
    private static readonly ScriptEntry Root = new()
    {
        RequestCapabilities = [new(SystemProcesses.Eth), new(SystemProcesses.Eth, EthConfigClient.RootParams)],
        GrantCapabilities = [new(SystemProcesses.Eth)],
    };

    public static BuiltInScript Get { get; } =
        Script("get-providers", "Lists the Ethereum providers, in the order in which they are tried.", RunGet);

    public static BuiltInScript Remove { get; } = Script(
        "remove-provider CHAIN NAME-OR-URL",
        "Removes an Ethereum provider. Give its URL in full, or as get-providers shows it.",
        RunRemove);

    public static BuiltInScript AddNode { get; } = Script(
        "add-node-provider CHAIN NODE [KEY IP WS-PORT] [--trusted true|false]",
        "Asks another node for a chain. That node must allow this one.",
        RunAddNode);

    public static BuiltInScript AddUrl { get; } = Script(
        "add-rpcurl-provider URL [--chain-id N] [--trusted true|false] [--auth-type basic|bearer|raw --auth-value VALUE]",
        "Puts a JSON-RPC server first for a chain, by default Base (8453).",
        RunAddUrl);

    private static BuiltInScript Script(string usage, string summary, Func<EthConfigClient, List<string>, string?> run) =>
        new(
            usage,
            summary,
            (process, arguments) =>
    {
        try
        {
            return run(process.Eth.Config, [.. Words.Split(arguments).Select(word => word.Text)]);
        }
        catch (EthException e)
        {
            throw new ScriptException(e.Message);
        }
    })
        { Entry = Root };

    private static string? RunGet(EthConfigClient eth, List<string> words) => words.Count > 0
        ? null
        : string.Join(
            '\n',
            eth.GetProviders().Select(Describe).DefaultIfEmpty("no providers. Add one with add-rpcurl-provider or add-node-provider."));

    private static string? RunRemove(EthConfigClient eth, List<string> words)
    {
        if (words is not [var chain, var name])
            return null;
        var chainId = ChainOf(chain);
        var ofChain = eth.GetProviders().Where(config => config.ChainId == chainId).ToList();
        var meant = ofChain.Find(config => config.Provider.Key == name) ?? ofChain.FindAll(config => config.Provider.Label == name) switch
        {
            [var only] => only,
            [] => throw new ScriptException($"chain {chainId} has no such provider. See get-providers."),
            _ => throw new ScriptException($"chain {chainId} has several providers at {name}. Give the whole URL."),
        };
        eth.RemoveProvider(chainId, meant.Provider.Key);
        return $"removed {Describe(meant)}";
    }

    private static string? RunAddNode(EthConfigClient eth, List<string> words)
    {
        var isTrusted = IsTrusted(words);
        var identity = words switch
        {
            [_, var name] => new RelayIdentity(name, "", [], new Dictionary<string, ushort>(), []),
            [_, var name, var key, var ip, var port] => new RelayIdentity(
                name,
                EthHash.TryParse(key, out _) ? key : throw new ScriptException("KEY is the node's public key: 64 hex digits."),
                [IPAddress.TryParse(ip, out _) ? ip : throw new ScriptException($"'{ip}' is not an IP address.")],
                new Dictionary<string, ushort>
                {
                    ["ws"] = ushort.TryParse(port, CultureInfo.InvariantCulture, out var number)
                        ? number
                        : throw new ScriptException($"'{port}' is not a port."),
                },
                []),
            _ => null,
        };
        return identity is null ? null : Add(eth, new ProviderConfig(ChainOf(words[0]), isTrusted, new NodeOrRpcUrl.Node(identity)));
    }

    private static string? RunAddUrl(EthConfigClient eth, List<string> words)
    {
        var (chain, isTrusted, kind, secret) = (
            Take(words, "--chain-id"),
            IsTrusted(words),
            Take(words, "--auth-type"),
            Take(words, "--auth-value"));
        RpcAuthorization? auth = (kind?.ToLowerInvariant(), secret) switch
        {
            (null, null) => null,
            ("basic", { } value) => new RpcAuthorization.Basic(value),
            ("bearer", { } value) => new RpcAuthorization.Bearer(value),
            ("raw", { } value) => new RpcAuthorization.Raw(value),
            _ => throw new ScriptException("give both --auth-type, which is basic, bearer or raw, and --auth-value."),
        };
        return words is [var url]
            ? Add(
                eth,
                new ProviderConfig(
                    chain is null ? Hypermap.ChainId : ChainOf(chain),
                    isTrusted,
                    new NodeOrRpcUrl.RpcUrl(new RpcEndpoint(url, auth))))
            : null;
    }

    private static string Add(EthConfigClient eth, ProviderConfig config)
    {
        eth.AddProvider(config.Provider.FindProblem() is { } problem ? throw new ScriptException(problem) : config);
        return $"added {Describe(config)}";
    }

    private static string Describe(ProviderConfig config) => $"chain {config.ChainId}: {config.Provider.Label}" + config.Provider switch
    {
        NodeOrRpcUrl.RpcUrl { Endpoint.Auth: { } auth } => $" ({auth})",
        NodeOrRpcUrl.Node node => node.UseAsProvider ? " (node)" : " (node, not used)",
        _ => "",
    } + (config.Trusted ? " (trusted)" : "");

    // A misplaced URL may hold a key, so the text is not quoted.
    private static ulong ChainOf(string text) =>
        ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : throw new ScriptException("a chain is given by its number, such as 8453.");

    private static bool IsTrusted(List<string> words) =>
        Take(words, "--trusted") is { } text
        && (bool.TryParse(text, out var value) ? value : throw new ScriptException("--trusted takes true or false."));

    /// <summary>Removes an option from the words, and gives its value.</summary>
    private static string? Take(List<string> words, string option)
    {
        var at = words.IndexOf(option);
        if (at < 0)
            return null;
        var value = at + 1 < words.Count ? words[at + 1] : throw new ScriptException($"{option} needs a value.");
        words.RemoveRange(at, 2);
        return value;
    }
}
