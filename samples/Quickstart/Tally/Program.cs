using ProcessLib;

// Counts requests. The node keeps the count, so it outlasts this process.
var process = ProcessContext.Current;
var count = process.TryGetState<int>(out var saved) ? saved : 0;
process.Print($"the tally starts at {count}");

while (true)
{
    if (process.Receive() is not IncomingRequest request)
        continue;
    if (request.Text == "crash")
        throw new InvalidOperationException("This crash is part of the show.");
    process.SetState(++count);
    request.RespondJson(count);
}
