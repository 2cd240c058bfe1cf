namespace ProcessLib.Benchmarks;

/// <summary>The call of <c>call-wasm</c> under a budget of CPU and memory, over the same on a node that meters neither.</summary>
internal sealed class MeteringCost() : Ratio("metering-cost")
{
    private const int Pairs = 7;

    public override async Task<double?> MeasureAsync()
    {
        // Where a pair of threads and their buffers happen to land moves a call's time by more than metering does.
        List<double> ratios = [];
        while (ratios.Count < Pairs)
        {
            await using var metered = await Node.StartAsync();
            await using var bare = await Node.StartAsync(new() { Wasm = new() { IsMetered = false } });
            var (first, second) = (Start(metered), Start(bare));
            await metered.SetBudgetAsync(first.Package, new() { MaxCpuPerMessage = TimeSpan.FromSeconds(1), MaxMemoryBytes = 128 << 20 });
            ratios.Add(await TimeOverAsync(metered.CallsTo("metered", first), bare.CallsTo("not metered", second)));
        }

        return Timing.Median(ratios);
    }

    private Address Start(Node node) => node.StartPublic("echo", node.LoadComponent(Component("Echo")));
}
