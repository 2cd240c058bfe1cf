namespace ProcessLib.Tests;

/// <summary>A node behind a router has no listening socket, so whatever reaches it has come through one.</summary>
public abstract class RouterFixture : NetFixture
{
    protected Task<TestNode> StartRouter(string name = "router.os", NodeLimits? limits = null) =>
        Start(name, limits, net: new() { IsRouter = true });

    /// <summary>Waits until it is connected to those of its routers that run.</summary>
    protected async Task<TestNode> StartBehind(string name, string routers = "router.os", NodeLimits? limits = null)
    {
        var node = await Start(name, limits, net: new() { Routers = routers.Split(' ') });
        await Network.WaitUntilIdleAsync();
        return node;
    }

    protected static int PassthroughsOf(TestNode router) => router.Node.Net.Router!.Count;
}
