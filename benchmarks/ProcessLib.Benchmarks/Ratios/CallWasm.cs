namespace ProcessLib.Benchmarks;

/// <summary>A 64-byte call with a timeout from the host to the C# echo component, over the faster actor library's.</summary>
internal abstract class CallWasm(string name, bool isCpu = false) : Ratio(name)
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        await using var peers = new ActorPeers();
        var echo = node.StartPublic("echo", node.LoadComponent(Component("Echo")));
        return await TimeOverAsync(node.CallsTo("component", echo), peers.Sides, isCpu);
    }

    internal sealed class Interpreted() : CallWasm("call-wasm");

    internal sealed class Compiled() : CallWasm("call-wasm-compiled");

    /// <summary>A call is quick because both ends spin, and these count that.</summary>
    internal sealed class Cpu() : CallWasm("call-wasm-cpu", isCpu: true);

    internal sealed class CompiledCpu() : CallWasm("call-wasm-cpu-compiled", isCpu: true);
}
