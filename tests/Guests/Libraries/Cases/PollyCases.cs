using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Libraries;

public static class PollyCases
{
    public static async Task<string> Retry()
    {
        var calls = 0;
        var pipeline = new ResiliencePipelineBuilder().AddRetry(new() { Delay = TimeSpan.FromMilliseconds(1), UseJitter = true }).Build();
        return await pipeline.ExecuteAsync(_ => ++calls < 3 ? throw new IOException() : ValueTask.FromResult($"call {calls}"));
    }

    public static async Task<string> Time_limit()
    {
        var pipeline = new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromMilliseconds(10)).Build();
        return Show(await ThrowsAsync<TimeoutRejectedException>(
            async () => await pipeline.ExecuteAsync(async token => await Task.Delay(Timeout.Infinite, token))));
    }

    public static async Task<string> Circuit_breaker()
    {
        var pipeline = new ResiliencePipelineBuilder().AddCircuitBreaker(new() { MinimumThroughput = 2 }).Build();
        return Show(
            await ThrowsAsync<IOException>(Fail), await ThrowsAsync<IOException>(Fail), await ThrowsAsync<BrokenCircuitException>(Fail));

        async Task Fail() => await pipeline.ExecuteAsync(_ => ValueTask.FromException(new IOException()));
    }

    public static string Older_policies()
    {
        var calls = 0;
        return Policy.Handle<IOException>().Retry(2).Execute(() => ++calls < 3 ? throw new IOException() : $"call {calls}");
    }

    public static string Invalid_options() =>
        Throws<Exception>(() => new ResiliencePipelineBuilder().AddRetry(new() { MaxRetryAttempts = 0 })).Message;
}
