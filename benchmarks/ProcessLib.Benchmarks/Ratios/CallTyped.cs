using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>
/// A call with a three-field record to a ProcessApp component, which reads it and writes another, over the same call to raw echo.
/// </summary>
internal abstract class CallTyped(string line) : Ratio(line)
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var toggle = new ItemRequest.Toggle(9_007_199_254_740_993, "Water the plants", Done: false);
        var body = Json.Serialize(toggle);

        // The host does the same on both sides, so that the ratio is the guests'.
        Side Calls(string name, string component, byte[] expected)
        {
            var request = new Request(node.StartPublic(name, node.LoadComponent(Component(component))), body) { Timeout = Payload.Timeout };
            return new(name, async count =>
            {
                for (var i = 0; i < count; i++)
                {
                    if (!(await node.CallAsync(request)).Body.Span.SequenceEqual(expected))
                        throw new InvalidOperationException($"The {name} component gave a wrong reply.");
                }
            });
        }

        return await TimeOverAsync(
            Calls("typed", "TypedEcho", Json.Serialize(new Item(toggle.Id, toggle.Title, Done: true))),
            Calls("echo", "Echo", body));
    }

    internal sealed class Interpreted() : CallTyped("call-typed");

    internal sealed class Compiled() : CallTyped("call-typed-compiled");
}
