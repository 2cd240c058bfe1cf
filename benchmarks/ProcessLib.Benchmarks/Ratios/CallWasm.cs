namespace ProcessLib.Benchmarks;

/// <summary>A 64-byte call with a timeout from the host to the C# echo component, over the faster actor library's.</summary>
internal sealed class CallWasm() : Ratio("call-wasm")
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        await using var peers = new ActorPeers();
        var echo = node.StartPublic("echo", node.LoadComponent(Component("Echo")));
        return await TimeOverAsync(node.CallsTo("component", echo), peers.Sides);
    }
}
