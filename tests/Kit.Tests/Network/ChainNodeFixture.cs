using System.Net;
using ProcessLib.Eth;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>Embedded nodes that know each other only from the chain.</summary>
internal abstract class ChainNodeFixture(bool isReal) : ChainFixture(isReal)
{
    protected const string Indexer = "hns-indexer:hns-indexer:sys";

    /// <summary>A provider that the web host relays. It has no subscriptions, so a node polls it.</summary>
    protected EthOptions Relayed => new() { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, Web.Url + "/rpc")] };

    protected static async Task<string> AskAsync(TestNode node, string process, string body) =>
        (await node.CallAsync(ProcessId.Parse(process).At(node.Node.Name), body)).Text;

    protected static async Task<string> GreetAsync(TestNode from, string to)
    {
        try
        {
            return (await from.CallAsync(SystemProcesses.Net.At(to), "hi")).Text;
        }
        catch (SendException e)
        {
            return e.Error.Kind.ToString();
        }
    }

    protected static Task<TestNode> StartAsync(NodeOptions options, ChainOptions chain, TimeProvider clock) =>
        TestNode.StartAsync(clock, options.WithChain(chain with { ChainId = Anvil.ChainId }));

    protected NodeOptions OptionsOf(string name, params string[] routers) => new()
    {
        Name = name,
        Home = PathOf(name),
        Net = routers is [] ? new() { TcpPort = 0 } : new() { Routers = routers },
        Eth = new() { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, Chain.WebSocketUrl)] },
    };

    /// <summary>Starts a node, and lists it as it runs.</summary>
    protected async Task<TestNode> JoinAsync(NodeOptions options, ChainOptions? chain = null, TimeProvider? clock = null)
    {
        var node = Keep(await StartAsync(options, chain ?? new(), clock ?? TimeProvider.System));
        await ListAsync(node.Node.Identity);
        return node;
    }

    protected Task ListAsync(NodeIdentity node) => NoteAsync(
        node.Name,
        [
            ("~net-key", Hex.ToBytes(node.NetworkingKey)),
            .. node.Routing is { Ip: { } ip, TcpPort: { } port }
                ? [("~ip", IPAddress.Parse(ip).GetAddressBytes()), ("~tcp-port", [(byte)(port >> 8), (byte)port])]
                : new[] { ("~routers", node.Routing.Routers.SelectMany(router => Hypermap.Namehash(router).ToArray()).ToArray()) },
        ]);
}
