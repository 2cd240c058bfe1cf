using System.Diagnostics;
using ProcessLib.Tests;

namespace ProcessLib.Benchmarks;

/// <summary>Simulations of the Chess sample. These two lines are figures of the machine, and not ratios.</summary>
internal abstract class Simulated(string name) : Ratio(name)
{
    /// <summary>The seconds that each seed took, but for the first, which loads the component.</summary>
    private static async Task<List<double>> SecondsAsync(int seeds, Func<Simulation, Task> test)
    {
        List<long> starts = [];
        await Simulation.RunAsync(new() { Seeds = seeds + 1 }, simulation =>
        {
            starts.Add(Stopwatch.GetTimestamp());
            return test(simulation);
        });
        starts.Add(Stopwatch.GetTimestamp());
        return [.. starts.Skip(1).Zip(starts.Skip(2), (start, end) => Stopwatch.GetElapsedTime(start, end).TotalSeconds)];
    }

    /// <summary>Seeds in a second, for two players and every kind of fault.</summary>
    internal sealed class Seeds() : Simulated("simulate-chess-seeds")
    {
        public override async Task<double?> MeasureAsync() => 1 / (await SecondsAsync(100, ChessScenario.RunAsync)).Average();
    }

    /// <summary>
    /// The most seconds that three nodes took to start, install Chess and spend an hour. Each minute a page looks at its games.
    /// </summary>
    internal sealed class Hour() : Simulated("simulate-hour")
    {
        public override async Task<double?> MeasureAsync()
        {
            var seconds = await SecondsAsync(20, async simulation =>
            {
                var nodes = await simulation.StartAsync(3, node => node.InstallAsync(Repository.PathOf("samples/Chess")));
                var pages = Array.ConvertAll(nodes, node => node.CreateHttpClient("chess:chess:template.os"));
                await simulation.TryAsync(() => pages[0].PostAsync("/games", new StringContent("""{"id":"bob.os"}""")));
                for (var minute = 0; minute < 60; minute++)
                {
                    await simulation.DelayAsync(TimeSpan.FromMinutes(1));
                    await simulation.TryAsync(() => pages[minute % pages.Length].GetStringAsync("/games"));
                }
            });
            Note($"median {Timing.Median(seconds):0.00} s");
            return seconds.Max();
        }
    }
}
