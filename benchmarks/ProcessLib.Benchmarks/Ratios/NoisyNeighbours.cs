using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>
/// Requests a second to one package's route beside 16 spinning components of another, over those with no neighbour. The spinners have
/// the cores to themselves before each round, so the time that the shares take to move is in the figure.
/// </summary>
internal sealed class NoisyNeighbours() : Ratio("noisy-neighbours")
{
    private const int Spinners = 16, Rounds = 7, Batch = 500;

    private static readonly PackageId Noisy = new("noisy", "test.os");
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(2);

    public override async Task<double?> MeasureAsync()
    {
        await using var site = await WebSite.StartAsync(node => node.LoadComponent(Component("WebGuest")), "/item");
        var (node, spinner) = (site.Node, site.Node.LoadComponent(Component("Churn")));
        using var load = site.NewLoad();
        await RateAsync(load);
        List<(double Alone, double Beside, double CoresAlone, double CoresBeside)> rounds = [];
        while (rounds.Count < Rounds)
        {
            var alone = await RateAsync(load);
            var ids = Enumerable.Range(0, Spinners).Select(i => new ProcessId($"spinner-{i}", Noisy)).ToList();
            foreach (var id in ids)
                await node.CallAsync(new Request(node.StartProcess(new(id, spinner)), "spin") { Timeout = TimeSpan.FromMinutes(1) });

            var beside = 0.0;
            var coresAlone = await CoresOfSpinnersAsync(node, () => Task.Delay(Round / 2));
            var coresBeside = await CoresOfSpinnersAsync(node, async () => beside = await RateAsync(load));
            ids.ForEach(id => node.Kill(id));
            rounds.Add((alone, beside, coresAlone, coresBeside));
        }

        var (without, with) = (Timing.Median(rounds.Select(round => round.Alone)), Timing.Median(rounds.Select(round => round.Beside)));
        Note($"alone {without:N0}/s, beside the spinners {with:N0}/s; " +
            $"they get {Timing.Median(rounds.Select(round => round.CoresBeside)):N2} " +
            $"cores then, and {Timing.Median(rounds.Select(round => round.CoresAlone)):N2} while the route is idle");
        return with / without;
    }

    private static async Task<double> RateAsync(WebLoad load)
    {
        var (clock, count) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < Round; count += Batch)
            await load.RunAsync(Batch);
        return count / clock.Elapsed.TotalSeconds;
    }

    private static async Task<double> CoresOfSpinnersAsync(Node node, Func<Task> meanwhile)
    {
        var (before, clock) = (node.GetStatus()[Noisy].CpuTime, Stopwatch.StartNew());
        await meanwhile();
        return (node.GetStatus()[Noisy].CpuTime - before) / clock.Elapsed;
    }
}
