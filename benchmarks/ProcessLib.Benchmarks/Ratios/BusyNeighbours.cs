using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>Calls a second in all, with 100 pairs of processes calling at once, over those of one pair alone.</summary>
internal abstract class BusyNeighbours(string name) : Ratio(name)
{
    private const int Pairs = 100;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var callers = Enumerable.Range(0, Pairs).Select(i => StartPair(node, $"-{i}")).ToList();
        var seconds = await Timing.MediansAsync(
        [
            new("one pair", callers[0]),
            new("all pairs", count => Task.WhenAll(callers.Select(caller => caller(count)))),
        ]);
        var (alone, together) = (1 / seconds[0], Pairs / seconds[1]);
        Note($"one pair {alone:N0} calls/s, {Pairs} pairs {together:N0} calls/s");
        return together / alone;
    }

    protected abstract Func<int, Task> StartPair(Node node, string suffix);

    internal sealed class InProcess() : BusyNeighbours("busy-neighbours")
    {
        protected override Func<int, Task> StartPair(Node node, string suffix) =>
            node.StartCaller("caller" + suffix, node.StartPublic("echo" + suffix, Processes.InProcessEcho));
    }

    internal sealed class Components() : BusyNeighbours("busy-neighbours-wasm")
    {
        protected override Func<int, Task> StartPair(Node node, string suffix)
        {
            node.StartPublic(Roles.Callee + suffix, node.LoadComponent(Component("Echo")));
            return node.Orders(node.StartPublic(Roles.Caller + suffix, node.LoadComponent(Component("TypedEcho"))));
        }
    }
}
