using System.Globalization;

namespace ProcessLib.Benchmarks;

/// <summary>What a node costs with 2,000 C# components that have each answered one call.</summary>
internal abstract class IdleRatio(string name) : Ratio(name)
{
    protected const int Count = 2000;

    protected static async Task FillAsync(Node node, ProcessProgram echo, int count, string prefix = "echo")
    {
        for (var i = 0; i < count; i++)
            await node.CallsTo("", node.StartPublic($"{prefix}-{i}", echo)).Run(1);
    }
}

/// <summary>
/// The MiB that each adds to the host's anonymous memory and page tables: its guest's own pages, its thread and its records.
/// </summary>
internal sealed class IdleMib() : IdleRatio("idle-mib")
{
    public override async Task<double?> MeasureAsync()
    {
        if (!OperatingSystem.IsLinux())
        {
            Note("left out: private memory is read from /proc, which only Linux has");
            return null;
        }

        await using var node = await Node.StartAsync();
        var echo = node.LoadComponent(Component("Echo"));
        await FillAsync(node, echo, 10, "warm");
        var before = PrivateKib();
        await FillAsync(node, echo, Count);
        return (PrivateKib() - before) / 1024.0 / Count;
    }

    private static long PrivateKib()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        return File.ReadLines("/proc/self/status")
            .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            .Where(fields => fields[0] is "RssAnon:" or "VmPTE:" or "VmSwap:")
            .Sum(fields => long.Parse(fields[1], CultureInfo.InvariantCulture));
    }
}

/// <summary>The percentage of one core that the host then uses, with its HTTP server listening.</summary>
internal sealed class IdleCpu() : IdleRatio("idle-cpu-percent")
{
    private static readonly TimeSpan Watch = TimeSpan.FromSeconds(5);

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync(new NodeOptions { Http = new() { Port = 0 } });
        await FillAsync(node, node.LoadComponent(Component("Echo")), Count);

        // The JIT is still at work for a moment.
        await Task.Delay(TimeSpan.FromSeconds(2));
        var before = Environment.CpuUsage.TotalTime;
        await Task.Delay(Watch);
        return 100 * ((Environment.CpuUsage.TotalTime - before) / Watch);
    }
}
