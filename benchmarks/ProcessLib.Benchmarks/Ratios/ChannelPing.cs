using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>
/// A typed ping and its reply on a channel between two components, over a request and its response between the same two.
/// The faster baseline counts, which is the one that reads no JSON.
/// </summary>
internal sealed class ChannelPing() : Ratio("channel-ping")
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var broker = node.StartChannelBroker();
        var program = node.LoadComponent(Component("TypedEcho"));
        Address Start(string name) =>
            node.StartProcess(
                new ProcessDefinition($"{name}:bench:test.os", program) { IsPublic = true, Capabilities = [Capability.Messaging(broker)] });

        Start(Pinger.Server);
        var client = Start(Pinger.Client);
        Side Pings(string name, PingMode mode) =>
            new(
                name,
                count =>
                    node.CallAsync(new Request(client, Json.Serialize(new PingOrder(mode, count))) { Timeout = TimeSpan.FromMinutes(1) }));

        return await TimeOverAsync(Pings("channel", PingMode.Channel), Pings("call", PingMode.Call), Pings("raw call", PingMode.RawCall));
    }
}
