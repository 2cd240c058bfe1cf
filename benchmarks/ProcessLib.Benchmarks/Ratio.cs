namespace ProcessLib.Benchmarks;

/// <summary>One line of <c>ratios</c>. Both of its sides are measured in the same run, so the machine cancels out.</summary>
internal abstract class Ratio(string name)
{
    public string Name { get; } = name;

    /// <summary>Gives the figure, or null if the machine lacks something, which it has then said with <see cref="Note"/>.</summary>
    public abstract Task<double?> MeasureAsync();

    /// <summary>The path of a component that this project references.</summary>
    protected static string Component(string name) => Path.Combine(AppContext.BaseDirectory, name + ".wasm");

    /// <summary>Details go to stderr, so that stdout has only the figures.</summary>
    protected void Note(string text) => Console.Error.WriteLine($"  {Name}: {text}");

    /// <summary>Gives the time of <paramref name="ours"/> over that of the fastest of <paramref name="baselines"/>.</summary>
    protected async Task<double> TimeOverAsync(Side ours, params Side[] baselines)
    {
        Side[] sides = [ours, .. baselines];
        var seconds = await Timing.MediansAsync(sides);
        Note(string.Join(", ", sides.Select((side, i) => $"{side.Name} {seconds[i] * 1e6:N2} µs")));
        return seconds[0] / seconds[1..].Min();
    }
}
