using ProcessLib;

// Greets each visitor, with a number that it gets from the tally.
var process = ProcessContext.Current;
var tally = process.Local(new ProcessId("tally", process.Package));

while (true)
{
    if (process.Receive() is IncomingRequest request)
        request.Respond($"Hello, {request.Text}! You are number {NextNumber()}.");
}

int NextNumber()
{
    while (true)
    {
        try
        {
            return process.Call(new Request(tally, "count"), TimeSpan.FromSeconds(1)).ReadJson<int>();
        }
        catch (SendException)
        {
            process.Print("the tally is down; waiting for the node to restart it");
            process.Sleep(TimeSpan.FromSeconds(2.5));
        }
    }
}
