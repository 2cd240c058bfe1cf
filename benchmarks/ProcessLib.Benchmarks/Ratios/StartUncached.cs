using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>
/// The CPU seconds from a component's file to its first answer, on a node that has no cache and uses Wasmtime's own linker. That is how
/// Hyperdrive starts every process.
/// </summary>
internal abstract class StartUncached(string name) : Ratio(name)
{
    private const int Rounds = 3;

    public override async Task<double?> MeasureAsync()
    {
        var file = Component("Echo");
        List<(double Cpu, double Clock)> starts = [];
        for (var round = 0; round < Rounds; round++)
        {
            await using var node =
                await Node.StartAsync(new NodeOptions { Wasm = new() { CacheDirectory = null, Linking = WasmLinking.General } });
            var (cpu, clock) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
            await node.CallsTo("", node.StartPublic("echo", node.LoadComponent(file))).Run(1);
            starts.Add(((Environment.CpuUsage.TotalTime - cpu).TotalSeconds, clock.Elapsed.TotalSeconds));
        }

        Note($"{Timing.Median(starts.Select(start => start.Clock)):N1} s by the clock, for {new FileInfo(file).Length / 1048576.0:N1} MiB");
        return Timing.Median(starts.Select(start => start.Cpu));
    }

    internal sealed class Interpreted() : StartUncached("start-uncached");

    internal sealed class Compiled() : StartUncached("start-uncached-compiled");
}
