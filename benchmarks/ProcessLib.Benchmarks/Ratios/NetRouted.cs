namespace ProcessLib.Benchmarks;

/// <summary>A 64-byte call to a process on a node behind a router, over the same to a direct node.</summary>
internal sealed class NetRouted() : Ratio("net-routed")
{
    public override async Task<double?> MeasureAsync()
    {
        var net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 };
        await using var router = await Node.StartAsync(new NodeOptions { Name = "router.os", Net = net with { IsRouter = true } });
        var behindRouter = net with { TcpPort = null, Routers = [router.Name] };
        await using var hidden = await Node.StartAsync(new NodeOptions { Name = "hidden.os", Net = behindRouter });
        await using var far = await Node.StartAsync(new NodeOptions { Name = "far.os", Net = net });
        await using var near = await Node.StartAsync(new NodeOptions { Name = "near.os", Net = net });

        // Once this is answered, the router has its link.
        await hidden.CallAsync(new Request(SystemProcesses.Net.At(router.Name), ""));
        return await TimeOverAsync(new Side("routed", near.CallsAcross(hidden)), new Side("direct", near.CallsAcross(far)));
    }
}
