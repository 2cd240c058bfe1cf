using System.Buffers.Binary;
using System.Net.WebSockets;
using System.Text;

namespace ProcessLib.Benchmarks;

/// <summary>An uncached <c>eth_call</c> from a component, over the same call on a bare WebSocket to the same Anvil.</summary>
internal sealed class EthCall() : AnvilRatio("eth-call")
{
    private const string Mirror = "0x00000000000000000000000000000000000b0b00";

    protected override async Task<double> MeasureAsync(Anvil anvil, NodeOptions options)
    {
        await anvil.RpcAsync("anvil_setCode", Mirror, Anvil.MirrorCode);
        await using var node = await Node.StartAsync(options);
        var reader = node.StartPublic("reader", node.LoadComponent(Component("EthReader")));
        node.Grant(reader.Process, Capability.Messaging(SystemProcesses.Eth.At(node.Name)));
        using var socket = new ClientWebSocket { Options = { Proxy = null } };
        await socket.ConnectAsync(new Uri(anvil.WebSocketUrl), default);

        var (next, buffer) = (0UL, new byte[1024]);
        return await TimeOverAsync(
            new Side(
                "component",
                count => node.CallAsync(new Request(reader, $"[\"{Mirror}\",{count}]") { Timeout = TimeSpan.FromMinutes(5) })),
            Side.Of("direct", async () =>
            {
                var word = $"{BinaryPrimitives.ReverseEndianness(++next):x16}{0:x48}";
                var call = $$"""{"jsonrpc":"2.0","id":{{next}},"method":"eth_call","params":[{"to":"{{Mirror}}","data":"0x00000000{{word}}"},"latest"]}""";
                await socket.SendAsync(Encoding.UTF8.GetBytes(call), WebSocketMessageType.Text, endOfMessage: true, default);
                var answer = await socket.ReceiveAsync(buffer.AsMemory(), default);
                if (!Encoding.UTF8.GetString(buffer, 0, answer.Count).Contains(word, StringComparison.Ordinal))
                    throw new InvalidOperationException("Anvil gave a wrong result.");
            }));
    }
}
