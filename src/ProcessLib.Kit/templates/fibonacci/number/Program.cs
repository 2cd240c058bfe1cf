using Api.Fibonacci;
using ProcessLib;

// A script runs once for each terminal line: number:__package__:__publisher__ 10
Script.Run((string[] args) =>
{
    if (args is not [var text] || !uint.TryParse(text, out var n) || n > 93)
        throw new ArgumentException("usage: number N, with N from 0 to 93");

    var process = ProcessContext.Current;
    var app = process.Local(ProcessId.Parse("__package__:__package__:__publisher__"));
    var response = process.Call<FibonacciRequest, FibonacciResponse.Number>(app, new FibonacciRequest.Number(n));
    return $"fibonacci({n}) = {response.Value}";
});
