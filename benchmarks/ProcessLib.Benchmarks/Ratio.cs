namespace ProcessLib.Benchmarks;

/// <summary>One line of <c>ratios</c>. Both of its sides are measured in the same run, so the machine cancels out.</summary>
internal abstract class Ratio(string name)
{
    public string Name { get; } = name;

    /// <summary>Gives the figure, or null if the machine lacks something, which it has then said with <see cref="Note"/>.</summary>
    public abstract Task<double?> MeasureAsync();

    /// <summary>The path of a component that this project references. It is compiled for a line whose name says so.</summary>
    protected string Component(string name) =>
        Name.EndsWith("-compiled", StringComparison.Ordinal) ? Components.Compiled(name) : Components.Interpreted(name);

    /// <summary>Details go to stderr, so that stdout has only the figures.</summary>
    protected void Note(string text) => Console.Error.WriteLine($"  {Name}: {text}");

    /// <summary>Gives the time of <paramref name="ours"/> over that of the fastest of <paramref name="baselines"/>.</summary>
    protected Task<double> TimeOverAsync(Side ours, params Side[] baselines) => TimeOverAsync(ours, baselines, isCpu: false);

    /// <summary>The same, by the clock or by the CPU time of all threads.</summary>
    protected async Task<double> TimeOverAsync(Side ours, Side[] baselines, bool isCpu)
    {
        Side[] sides = [ours, .. baselines];
        var costs = await Timing.CostsAsync(sides);
        Note(string.Join(", ", sides.Zip(costs, (side, cost) => $"{side.Name} {cost.Clock * 1e6:N2} µs ({cost.Cpu * 1e6:N2} of CPU)")));
        var seconds = Array.ConvertAll(costs, cost => isCpu ? cost.Cpu : cost.Clock);
        return seconds[0] / seconds[1..].Min();
    }
}
