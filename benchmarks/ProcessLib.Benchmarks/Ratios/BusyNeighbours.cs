namespace ProcessLib.Benchmarks;

/// <summary>Calls a second in all, with 100 pairs of in-process processes calling at once, over those of one pair alone.</summary>
internal sealed class BusyNeighbours() : Ratio("busy-neighbours")
{
    private const int Pairs = 100;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var callers = Enumerable
            .Range(0, Pairs)
            .Select(i => node.StartCaller($"caller-{i}", node.StartPublic($"echo-{i}", Processes.InProcessEcho)))
            .ToList();
        var seconds = await Timing.MediansAsync(
        [
            new("one pair", callers[0]),
            new("all pairs", count => Task.WhenAll(callers.Select(caller => caller(count)))),
        ]);
        var (alone, together) = (1 / seconds[0], Pairs / seconds[1]);
        Note($"one pair {alone:N0} calls/s, {Pairs} pairs {together:N0} calls/s");
        return together / alone;
    }
}
