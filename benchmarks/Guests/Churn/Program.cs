using ProcessLib;

// The soak's package. The process "main" serves a socket and spawns children; any other does what its one request says, and ends.
var process = ProcessContext.Current;
if (process.Address.Process.Name != "main")
{
    var order = (IncomingRequest)process.Receive();
    order.Respond(order.Body);
    if (order.Text == "crash")
        throw new InvalidOperationException("It was told to crash.");
    if (order.Text == "stay")
        process.Receive();
    while (order.Text == "spin")
    {
    }

    return;
}

var app = ProcessApp.Create();
var runs = app.State<long>();
app.MapWebSocket("/socket").OnOpen(client => client.SendJson(runs.Value));
app.Handle((int count) =>
{
    for (var i = 0; i < count; i++)
    {
        var order = (++runs.Value % 20) switch { 0 => "crash", 1 => "stay", _ => "end" };
        var child = process.Spawn(new SpawnOptions($"/{process.Package}/pkg/churn.wasm"));
        if (process.Call(new Request(child, order)).Text != order)
            throw new InvalidOperationException($"{child} gave a wrong answer.");
        if (order == "stay")
            process.Kernel.Kill(child.Process);
    }

    return count;
});
app.Run();
