namespace ProcessLib.Benchmarks;

/// <summary>The processes that several ratios share.</summary>
internal static class Processes
{
    public static ProcessProgram InProcessEcho { get; } = ProcessProgram.InProcess(void (process) =>
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(request.Body, request.Blob);
        }
    });

    public static Address StartPublic(this Node node, string name, ProcessProgram program) =>
        node.StartProcess(new ProcessDefinition($"{name}:bench:test.os", program) { IsPublic = true });

    /// <summary>
    /// Starts an in-process process that makes blocking calls to <paramref name="echo"/>, and gives the way to ask it for some.
    /// </summary>
    public static Func<int, Task> StartCaller(this Node node, string name, Address echo)
    {
        var caller = node.StartPublic(name, ProcessProgram.InProcess(void (process) =>
        {
            var call = new Request(echo, Payload.Small) { Timeout = Payload.Timeout };
            while (true)
            {
                var order = (IncomingRequest)process.Receive();
                for (var left = BitConverter.ToInt32(order.Body.Span); left > 0; left--)
                    Payload.Check(process.Call(call).Body.Span);
                order.Respond("");
            }
        }));
        return node.Orders(caller);
    }

    /// <summary>As <see cref="StartCaller"/>, with an echo that it starts on another node.</summary>
    public static Func<int, Task> CallsAcross(this Node near, Node far)
    {
        var (echo, name) = (far.StartPublic("echo", InProcessEcho), "to-" + far.Name.Replace('.', '-'));
        var calls = near.StartCaller(name, echo);
        far.Grant(echo.Process, Capability.Network(far.Name));
        near.Grant(new ProcessId(name, echo.Package), Capability.Network(near.Name));
        return calls;
    }

    /// <summary>The way to ask a caller for so many calls.</summary>
    public static Func<int, Task> Orders(this Node node, Address caller) =>
        count => node.CallAsync(new Request(caller, BitConverter.GetBytes(count)) { Timeout = TimeSpan.FromMinutes(5) });

    /// <summary>64-byte calls from the host.</summary>
    public static Side CallsTo(this Node node, string name, Address echo) => new(name, async count =>
    {
        var request = new Request(echo, Payload.Small) { Timeout = Payload.Timeout };
        for (var i = 0; i < count; i++)
            Payload.Check((await node.CallAsync(request)).Body.Span);
    });
}
