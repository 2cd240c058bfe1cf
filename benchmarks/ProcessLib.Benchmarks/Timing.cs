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

internal static class Timing
{
    private const int Rounds = 9;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(0.2);

    /// <summary>
    /// Gives each side's median seconds for one operation. The sides take turns, so that a noisy moment hits all of them.
    /// </summary>
    public static async Task<double[]> MediansAsync(IReadOnlyList<Side> sides)
    {
        var counts = new int[sides.Count];
        for (var i = 0; i < sides.Count; i++)
            counts[i] = await WarmAsync(sides[i]);
        var samples = sides.Select(_ => new List<double>()).ToArray();
        for (var round = 0; round < Rounds; round++)
        {
            for (var i = 0; i < sides.Count; i++)
                samples[i].Add(await TimeAsync(sides[i], counts[i]));
        }

        return [.. samples.Select(Median)];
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
            count = (int)Math.Clamp(Round.TotalSeconds / await TimeAsync(side, count), 1, Math.Min(count * 10.0, 1e8));
        return count;
    }

    private static async Task<double> TimeAsync(Side side, int count)
    {
        var start = Stopwatch.GetTimestamp();
        await side.Run(count);
        return Stopwatch.GetElapsedTime(start).TotalSeconds / count;
    }
}
