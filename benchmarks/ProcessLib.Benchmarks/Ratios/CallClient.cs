using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>A call between two components by a generated client, over the same bytes to the same server by <c>Call</c>.</summary>
internal sealed class CallClient() : Ratio("call-client")
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var program = node.LoadComponent(Component("TypedEcho"));
        node.StartPublic(Toggler.Server, program);
        var caller = node.StartPublic(Toggler.Client, program);
        Side Calls(string name, bool usesClient) =>
            new(name, count =>
                node.CallAsync(new Request(caller, Json.Serialize(new ToggleOrder(usesClient, count))) { Timeout = Payload.Timeout }));

        return await TimeOverAsync(Calls("client", usesClient: true), Calls("call", usesClient: false));
    }
}
