using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>Calls a second in all, with 100 pairs calling at once, over those of the faster actor library doing the same.</summary>
internal abstract class ManyCallers(string name) : Ratio(name)
{
    private const int Pairs = 100;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        await using var akka = new AkkaPeer();
        await using var proto = new ProtoPeer();
        Side[] sides = [All("ours", pair => StartPair(node, $"-{pair}")), All("Akka.NET", _ => akka.NewCaller()),
            All("Proto.Actor", _ => proto.NewCaller())];
        var seconds = await Timing.MediansAsync(sides);
        Note(string.Join(", ", sides.Select((side, i) => $"{side.Name} {Pairs / seconds[i]:N0} calls/s")));
        return seconds[1..].Min() / seconds[0];
    }

    protected abstract Func<int, Task> StartPair(Node node, string suffix);

    private static Side All(string name, Func<int, Func<int, Task>> start)
    {
        var callers = Enumerable.Range(0, Pairs).Select(start).ToList();
        return new(name, count => Task.WhenAll(callers.Select(caller => caller(count))));
    }

    internal sealed class InProcess() : ManyCallers("many-callers")
    {
        protected override Func<int, Task> StartPair(Node node, string suffix) =>
            node.StartCaller("caller" + suffix, node.StartPublic("echo" + suffix, Processes.InProcessEcho));
    }

    internal abstract class OfComponents(string name) : ManyCallers(name)
    {
        protected override Func<int, Task> StartPair(Node node, string suffix)
        {
            node.StartPublic(Roles.Callee + suffix, node.LoadComponent(Component("Echo")));
            return node.Orders(node.StartPublic(Roles.Caller + suffix, node.LoadComponent(Component("TypedEcho"))));
        }
    }

    internal sealed class Interpreted() : OfComponents("many-callers-wasm");

    internal sealed class Compiled() : OfComponents("many-callers-wasm-compiled");
}
