using System.CommandLine;
using System.Net;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

internal sealed class RegisterCommand : KitCommand
{
    private const int LongestLabel = 63;

    private readonly Argument<string> _name;
    private readonly Option<string> _home;
    private readonly Option<string> _ip;
    private readonly Option<int?> _tcpPort;
    private readonly Option<int?> _webSocketPort;
    private readonly Option<string[]> _routers;
    private readonly Option<bool> _newKey;
    private readonly Option<string> _passwordFile;
    private readonly Option<bool> _yes;
    private readonly SignerFlags _signer;
    private readonly ChainFlags _chain;

    public RegisterCommand()
        : base("register", null, "Give a node a name on chain, or change its key or routing, and write its keyfile")
    {
        _name = this.Argument<string>("NAME", "The node's name, such as my-first-node.os");
        _home = this.PathOption("--home", "-o", "The node's folder, where its keyfile goes [default: ~/.pkit/homes/NAME]", "DIR");
        _ip = this.Option<string>("--ip", null, "The address at which others reach a direct node", "ADDRESS")
            .ParsedBy(ParseIp, "an IP address that others can dial, such as 192.0.2.1");
        _tcpPort = this.Option<int?>("--tcp-port", null, "Its TCP port, or 0 for none [default: 10000]", "PORT").Within(0, ushort.MaxValue);
        _webSocketPort = this.Option<int?>("--ws-port", null, "Its WebSocket port, or 0 for none [default: 9000]", "PORT")
            .Within(0, ushort.MaxValue);
        _routers = this.Option<string[]>(
            "--router",
            null,
            "A router of a node that cannot be dialled. It can be repeated [default on Base: three of Hyperware's]",
            "NAME");
        _newKey = this.Option<bool>("--new-key", null, "Replace the key that the home has. Its file is kept under another name");
        _passwordFile = this.PathOption("--password-file", null, "A file with the node's password [default: ask]", "FILE");
        _yes = this.Option<bool>("--yes", "-y", "Send without asking");
        (_signer, _chain) = (new(this), new(this));
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit register alice.os --ip 127.0.0.1 --fakechain-port 8545",
        "pkit register my-first-node.os --rpc wss://base.example -k wallet.json",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var name = CheckName(line.GetRequiredValue(_name));
        var (eth, home) = (_chain.Require(line), line.GetValue(_home) ?? kit.HomeOf(name));
        var (chainId, routing) = (eth.Providers[0].ChainId, ReadRouting(line, name));
        if (routing is null && chainId != Hypermap.ChainId)
            throw new KitException("Say how others reach the node: at an address with --ip, or through another node with --router.");
        var signer = await _signer.ReadAsync(line, chainId, kit.Screen, stopping);
        var keys = new HomeKeys(home, name);
        await keys.OpenAsync(line.GetValue(_newKey), line.GetValue(_passwordFile), kit.Screen, stopping);
        routing ??= new() { Routers = keys.Chosen.Routers is [_, ..] chosen ? chosen : [.. ChainNames.DefaultRouters.Shuffle().Take(3)] };

        var isDone = await Registry.UseAsync(
            eth,
            registry =>
                new Registration(registry, signer, kit.Screen, stopping) { IsAgreed = line.GetValue(_yes) }.RunAsync(name, routing, keys),
            stopping);
        if (isDone)
            keys.Finish(routing.Routers);
        kit.Screen.Say(isDone
            ? $"{name} is registered. Keep a copy of {keys.CurrentPath}, and start the node with pkit boot-real-node."
            : "The key is saved. Once the chain has that, run the same command again to finish.");
        return 0;
    }

    // IPAddress also takes short forms, by which 192.168.1 would be 192.168.0.1.
    private static string? ParseIp(string text) =>
        IPAddress.TryParse(text, out var ip) && ip.GetAddressBytes().Any(part => part != 0) && (text.Contains(':') || $"{ip}" == text)
            ? new IPAddress(ip.GetAddressBytes()).ToString()
            : null;

    private static string CheckName(string name) =>
        ChainNames.IsName(name) && name.Split('.') is { Length: > 1 } labels && labels.All(label => label.Length <= LongestLabel)
            ? name
            : throw new KitException(
                $"'{name}' is no name for a node. Write one such as alice.os, with up to {LongestLabel} lower-case letters, digits and " +
                "'-' between the dots.");

    private NodeRouting? ReadRouting(ParseResult line, string name)
    {
        var (ip, tcp, webSocket) = (line.GetValue(_ip), line.GetValue(_tcpPort), line.GetValue(_webSocketPort));
        string[] routers = [.. (line.GetValue(_routers) ?? []).Select(CheckName).Distinct()];
        if (routers.Contains(name))
            throw new KitException($"{name} cannot be its own router. Name another node.");
        if (ip is null && (tcp ?? webSocket) is null)
            return routers.Length > 0 ? new() { Routers = routers } : null;
        if (ip is null || routers.Length > 0)
            throw new KitException("A node has either an --ip, with its ports, or routers. Give only one of the two.");
        (tcp, webSocket) = (tcp ?? 10_000, webSocket ?? 9000);
        return tcp != webSocket
            ? new() { Ip = ip, TcpPort = tcp == 0 ? null : tcp, WebSocketPort = webSocket == 0 ? null : webSocket }
            : throw new KitException("A direct node needs a port, and --tcp-port and --ws-port must differ.");
    }
}
