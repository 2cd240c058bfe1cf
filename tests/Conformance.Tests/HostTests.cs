namespace ProcessLib.Tests;

/// <summary>The whole suite on the reference host, with a peer and a chain.</summary>
internal abstract class HostTests(NodeOptions options) : ConformanceFixture
{
    private Node? _node;
    private Node? _peer;
    private Anvil? _chain;

    protected override async Task<ConformanceTarget> StartHostAsync()
    {
        _node = await Node.StartAsync(options);
        _peer = await Node.StartAsync(options with { Name = "peer.dev" });

        // Without npm there is no Anvil, and only the cases that need it are skipped.
        if (Prerequisite.FindProgram("npm") is not null || Environment.GetEnvironmentVariable("CI") == "true")
            _chain = await Anvil.StartAsync();
        return new ConformanceTarget(_node.HttpUrl!)
        {
            PeerUrl = _peer.HttpUrl,
            ChainRpc = _chain is null ? null : new Uri(_chain.WebSocketUrl),
        };
    }

    protected override Task StopHostAsync() =>
        Task.WhenAll(
            new IAsyncDisposable?[] { _node, _peer, _chain }
                .OfType<IAsyncDisposable>()
                .Select(each => each.DisposeAsync().AsTask()));
}

[TestFixture]
internal sealed class InProcessTests() : HostTests(Hosts.InProcess());

[TestFixture]
internal sealed class DirectPathTests() : HostTests(Hosts.Reachable() with { Wasm = new WasmOptions { Linking = WasmLinking.Direct } });

[TestFixture]
internal sealed class GeneralPathTests() : HostTests(Hosts.Reachable() with { Wasm = new WasmOptions { Linking = WasmLinking.General } });
