namespace ProcessLib.Benchmarks;

/// <summary>A 64-byte call with a timeout between two in-process processes, over the faster actor library's.</summary>
internal sealed class CallInProcess() : Ratio("call-in-process")
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        await using var peers = new ActorPeers();
        var calls = node.StartCaller("caller", node.StartPublic("echo", Processes.InProcessEcho));
        return await TimeOverAsync(new Side("in-process", calls), peers.Sides);
    }
}
