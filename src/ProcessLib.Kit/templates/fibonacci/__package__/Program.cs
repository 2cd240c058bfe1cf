using System.Diagnostics;
using Api.Fibonacci; // The types of api/*.wit.
using ProcessLib;

var app = ProcessApp.Create();
app.UseValidation(); // Enforces [Required], [Range] and their kin on requests.

app.Handle((FibonacciRequest.Number request) => new FibonacciResponse.Number(Fibonacci(request.Value))).AllowRemote();

app.Handle((FibonacciRequest.Numbers request) =>
{
    var (n, trials) = request;
    if (trials is 0 or > 100_000)
        throw new ArgumentException($"Ask for 1 to 100,000 trials, not {trials}.");

    var clock = Stopwatch.StartNew();
    ulong result = 0;
    for (var trial = 0; trial < trials; trial++)
        result = Fibonacci(n);
    app.Process.Print($"fibonacci({n}) = {result}; {clock.Elapsed.TotalNanoseconds / trials:0} ns each, over {trials} trials");
    return new FibonacciResponse.Numbers(result, trials);
}).AllowRemote();

app.Run();

// A handler that throws is logged and its call fails, and the app goes on.
static ulong Fibonacci(uint n)
{
    if (n > 93)
        throw new ArgumentException($"fibonacci({n}) does not fit in 64 bits. Ask for 93 or less.");

    var (previous, current) = (1UL, 0UL);
    for (var i = 0; i < n; i++)
        (previous, current) = (current, previous + current);
    return current;
}
