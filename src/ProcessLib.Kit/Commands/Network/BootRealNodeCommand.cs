using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

internal sealed class BootRealNodeCommand : KitCommand
{
    private readonly Argument<string?> _name;
    private readonly Option<string> _home;
    private readonly Option<string> _keyfile;
    private readonly Option<string> _passwordFile;
    private readonly Option<int?> _port;
    private readonly Option<string> _listen;
    private readonly Option<bool> _store;
    private readonly Option<bool> _routes;
    private readonly Option<bool> _exposeLocal;
    private readonly Option<int?> _verbosity;
    private readonly ChainFlags _chain;

    public BootRealNodeCommand()
        : base("boot-real-node", "e", "Run a registered node, which keeps its data and finds others through the chain")
    {
        _name = this.Argument<string?>("NAME", "The node's name, if neither --home nor --keyfile is given", ArgumentArity.ZeroOrOne);
        _home = this.PathOption("--home", "-o", "The folder of the node's data [default: ~/.pkit/homes/NAME]", "DIR");
        _keyfile = this.PathOption(
            "--keyfile",
            null,
            "Its keyfile, or a backup of one from Hyperdrive [default: .keys in the home]",
            "FILE");
        _passwordFile = this.PathOption(
            "--password-file",
            null,
            "A file with the password of its keyfile and login [default: ask]",
            "FILE");
        _port = this.Option<int?>("--port", "-p", $"The HTTP port, on localhost [default: {NodeAddressFlags.DefaultPort}]", "PORT")
            .Within(0, ushort.MaxValue);
        _listen = this.Option<string>(
            "--listen",
            null,
            "Where a direct node takes peers [default: everywhere, unless its ip is loopback]",
            "ADDRESS");
        _store = this.Option<bool>("--store", null, "Switch on the app store, which also serves the packages that you mirror");
        _routes = this.Option<bool>("--route-for-others", null, "Be a router for any node on the chain");
        _exposeLocal = this.Option<bool>("--expose-local", null, "Let any program on this machine command the node, as start-package does");
        _verbosity = this.Option<int?>("--verbosity", null, "The highest level of print to show, from 0 to 3 [default: 0]", "LEVEL")
            .Within(0, 3);
        _chain = new(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit boot-real-node alice.os --fakechain-port 8545 --store",
        "pkit boot-real-node --keyfile my-first-node.os.keyfile --rpc wss://base.example",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var eth = _chain.Require(line);
        var (keys, password, home) = await OpenKeysAsync(line, kit, stopping);
        var routing = await Registry.UseAsync(eth, registry => ReadRoutingAsync(registry, keys, home, kit.Screen), stopping);
        if (line.GetValue(_routes) && routing.Ip is null)
            throw new KitException($"{keys.Name} is behind routers itself, so it cannot be one. Register it with --ip first.");

        using var log = new FileLog(Path.Combine(home, FileLog.FileName));
        var options = new NodeOptions
        {
            Name = keys.Name,
            Home = home,
            FlushToDisk = true,
            Verbosity = line.GetValue(_verbosity) ?? 0,
            Http = new()
            {
                Port = line.GetValue(_port) ?? NodeAddressFlags.DefaultPort,
                Password = password,
                ExposeLocal = line.GetValue(_exposeLocal),
            },
            Net = new()
            {
                Key = keys.ExportKey(),
                Address = line.GetValue(_listen) ?? ListenAddressFor(routing.Ip),
                PublicAddress = routing.Ip,
                TcpPort = routing.TcpPort,
                WebSocketPort = routing.WebSocketPort,
                Routers = routing.Routers,
                IsRouter = line.GetValue(_routes),
            },
            Eth = eth,
            LoggerFactory = log,
            OnPrint = kit.Screen.Relay(print => kit.Screen.Print(print.ToTerminalLine())),
        };
        var chain = new ChainOptions { ChainId = eth.Providers[0].ChainId, HasStore = line.GetValue(_store) };

        // On a local chain, all that is listed is the developer's own.
        if (chain.ChainId == ChainFlags.FakeChainId)
            chain = chain with { StoreAllow = chain.StoreAllow | AddressKinds.Loopback };
        await using var node = await Node.StartAsync(options.WithChain(chain), stopping);

        // A line that is piped in comes at once.
        var ping = Json.Serialize<StoreRequest>(new StoreRequest.Ping());
        if (chain.HasStore)
            await node.CallAsync("store:app-store:sys", ping, TimeSpan.FromMinutes(1), stopping);
        kit.Screen.Say(
            $"{node.Name} is running at {node.HttpUrl?.ToString().TrimEnd('/')}, {routing}, with its home in {node.Home}. " +
            "Type help for commands; Ctrl+C stops it.");
        await NodeConsole.RunAsync(node, kit, stopping);
        return 0;
    }

    private static string ListenAddressFor(string? published) => IPAddress.TryParse(published, out var ip) && !IPAddress.IsLoopback(ip)
        ? $"{(ip.AddressFamily == AddressFamily.InterNetworkV6 ? IPAddress.IPv6Any : IPAddress.Any)}"
        : published ?? $"{IPAddress.Loopback}";

    /// <summary>Checks the key, and gives the routing that the chain lists (REG-7). The keyfile's routers are not authenticated.</summary>
    private static async Task<NodeRouting> ReadRoutingAsync(Registry registry, Keyfile keys, string home, Screen screen)
    {
        var (entry, data) = await registry.ReadAsync(keys.Name, NodeNotes.Labels);
        var (notes, mend) = (NodeNotes.Read(data), $"pkit register {keys.Name}");
        if (entry is null)
            throw new KitException($"Chain {registry.Chain.ChainId} has no {keys.Name}. Check the chain, or run {mend}.");
        if ("0x" + notes.Key != keys.PublicKey)
        {
            throw new KitException(
                $"The chain lists {(notes.Key.Length > 0 ? "another" : "no")} key for {keys.Name}, so no node would talk to this one. " +
                (File.Exists(HomeKeys.NextPathIn(home))
                    ? $"Run {mend} again, to finish its change of key."
                    : $"Use the right keyfile, or run {mend}."));
        }

        // Hyperdrive leaves the other kind's notes behind when it resets a name, and then only the keyfile says which is meant.
        if (notes.Direct is { } direct && (notes.Routers.Count == 0 || keys.Routers.Count == 0))
            return direct;
        List<string> routers = [];
        foreach (var hash in notes.Routers)
        {
            var known = keys.Routers.FirstOrDefault(name => Hypermap.Namehash(name) == hash);
            if ((known ?? await registry.Map.FindNameAsync(hash)) is { } router)
                routers.Add(router);
        }

        if (routers.Count == 0)
            throw new KitException($"The chain lists neither an address nor a router for {keys.Name}. Run {mend}.");
        if (!routers.ToHashSet().SetEquals(keys.Routers))
            screen.Say($"warning: the keyfile's routers are not those on chain. The node uses the chain's: {string.Join(", ", routers)}.");
        return new() { Routers = routers };
    }

    private async Task<(Keyfile Keys, string Password, string Home)> OpenKeysAsync(
        ParseResult line,
        KitContext kit,
        CancellationToken stopping)
    {
        var name = line.GetValue(_name);
        var home = line.GetValue(_home) ?? (name is not null && ChainNames.IsName(name) ? kit.HomeOf(name) : null);
        var path = line.GetValue(_keyfile)
            ?? Path.Combine(
                home ?? throw new KitException("Say which node to run: give its name, its --home or its --keyfile."),
                Keyfile.FileName);
        if (!File.Exists(path))
            throw new KitException($"There is no keyfile at {path}. Make one with pkit register, or name yours with --keyfile.");
        if (home is not null && Directory.Exists(Path.Combine(home, "kernel")))
            throw new KitException(
                $"{home} is a home of Hyperdrive, whose data this node cannot use. Give another --home, and --keyfile {path}.");
        var password = await kit.Screen.PasswordAsync("the node's password", line.GetValue(_passwordFile), stopping);
        var keys = Keyfile.Load(path, password);
        return name is null || name == keys.Name
            ? (keys, password, home ?? kit.HomeOf(keys.Name))
            : throw new KitException($"{path} is the keyfile of {keys.Name}, not of {name}. Check the name and the home.");
    }
}
