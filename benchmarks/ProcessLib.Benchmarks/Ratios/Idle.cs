using System.Globalization;

namespace ProcessLib.Benchmarks;

/// <summary>What a node costs with 2,000 C# apps that have each bound seven routes and a WebSocket, and answered one HTTP request.</summary>
internal abstract class IdleRatio(string name) : Ratio(name)
{
    protected const int Count = 2000;

    protected static NodeOptions Options => new() { Http = new() { Port = 0 } };

    protected async Task FillAsync(Node node, int count, string prefix = "app")
    {
        var app = node.LoadComponent(Component("WebGuest"));
        using var client = await WebSite.LogInAsync(node);
        for (var i = 0; i < count; i++)
            (await WebSite.WhenBoundAsync(client, $"/{WebSite.Start(node, $"{prefix}-{i}", app).Process}/item")).Dispose();
    }
}

/// <summary>
/// The MiB that each adds to the host's anonymous memory and page tables: its guest's own pages, its thread and its records.
/// </summary>
internal abstract class IdleMib(string name) : IdleRatio(name)
{
    public override async Task<double?> MeasureAsync()
    {
        if (!OperatingSystem.IsLinux())
            throw new MissingToolException("private memory is read from /proc, which only Linux has");
        await using var node = await Node.StartAsync(Options);
        await FillAsync(node, 10, "warm");
        var before = PrivateKib();
        await FillAsync(node, Count);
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

    internal sealed class Interpreted() : IdleMib("idle-mib");

    internal sealed class Compiled() : IdleMib("idle-mib-compiled");
}

/// <summary>The percentage of one core that the host then uses, with its HTTP server listening.</summary>
internal sealed class IdleCpu() : IdleRatio("idle-cpu-percent")
{
    private static readonly TimeSpan Watch = TimeSpan.FromSeconds(5);

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync(Options);
        await FillAsync(node, Count);

        // The JIT is still at work for a moment.
        await Task.Delay(TimeSpan.FromSeconds(2));
        var before = Environment.CpuUsage.TotalTime;
        await Task.Delay(Watch);
        return 100 * ((Environment.CpuUsage.TotalTime - before) / Watch);
    }
}
