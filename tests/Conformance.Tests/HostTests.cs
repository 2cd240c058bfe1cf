namespace ProcessLib.Tests;

/// <summary>The whole suite on the reference host, with a peer.</summary>
internal abstract class HostTests(NodeOptions options) : ConformanceFixture
{
    private Node? _node;
    private Node? _peer;

    protected override async Task<ConformanceTarget> StartHostAsync()
    {
        _node = await Node.StartAsync(options);
        _peer = await Node.StartAsync(options with { Name = "peer.dev" });
        return new ConformanceTarget(_node.HttpUrl!) { PeerUrl = _peer.HttpUrl };
    }

    protected override Task StopHostAsync() => Task.WhenAll(new[] { _node, _peer }.OfType<Node>().Select(node => node.DisposeAsync().AsTask()));
}

[TestFixture]
internal sealed class InProcessTests() : HostTests(Hosts.InProcess());

[TestFixture]
internal sealed class DirectPathTests() : HostTests(Hosts.Reachable() with { Wasm = new WasmOptions { Path = WasmPath.Direct } });

[TestFixture]
internal sealed class GeneralPathTests() : HostTests(Hosts.Reachable() with { Wasm = new WasmOptions { Path = WasmPath.General } });
