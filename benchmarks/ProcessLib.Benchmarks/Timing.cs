using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>One side of a comparison.</summary>
/// <param name="Name">What the notes call it.</param>
/// <param name="Run">Does the operation so many times, one after another, and throws if a result is wrong.</param>
internal sealed record Side(string Name, Func<int, Task> Run)
{
    public static Side Of(string name, Func<Task> once) => new(name, async count =>
    {
        for (var i = 0; i < count; i++)
            await once();
    });
}

/// <summary>The seconds of one operation: by the clock, and of CPU time in the whole program.</summary>
internal readonly record struct Cost(double Clock, double Cpu);

internal static class Timing
{
    private const int Rounds = 9;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(0.2);

    /// <summary>Gives each side's median seconds for one operation, by the clock.</summary>
    public static async Task<double[]> MediansAsync(IReadOnlyList<Side> sides, int rounds = Rounds) =>
        Array.ConvertAll(await CostsAsync(sides, rounds), cost => cost.Clock);

    /// <summary>Gives each side's median cost of one operation. The sides take turns, so that a noisy moment hits all of them.</summary>
    public static async Task<Cost[]> CostsAsync(IReadOnlyList<Side> sides, int rounds = Rounds)
    {
        var counts = new int[sides.Count];
        for (var i = 0; i < sides.Count; i++)
            counts[i] = await WarmAsync(sides[i]);
        var samples = sides.Select(_ => new List<Cost>()).ToArray();
        for (var round = 0; round < rounds; round++)
        {
            for (var i = 0; i < sides.Count; i++)
                samples[i].Add(await TimeAsync(sides[i], counts[i]));
        }

        return [.. samples.Select(costs => new Cost(Median(costs.Select(cost => cost.Clock)), Median(costs.Select(cost => cost.Cpu))))];
    }

    public static double Median(IEnumerable<double> samples)
    {
        var sorted = samples.Order().ToList();
        return sorted[sorted.Count / 2];
    }

    /// <summary>Runs the side until the JIT has settled, and gives how many operations fill a round.</summary>
    private static async Task<int> WarmAsync(Side side)
    {
        var count = 1;
        for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < WarmUp;)
            count = (int)Math.Clamp(Round.TotalSeconds / (await TimeAsync(side, count)).Clock, 1, Math.Min(count * 10.0, 1e8));
        return count;
    }

    private static async Task<Cost> TimeAsync(Side side, int count)
    {
        var (cpu, start) = (Environment.CpuUsage.TotalTime, Stopwatch.GetTimestamp());
        await side.Run(count);
        return new(Stopwatch.GetElapsedTime(start).TotalSeconds / count, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds / count);
    }
}
