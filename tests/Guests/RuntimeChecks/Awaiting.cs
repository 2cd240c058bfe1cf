using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RuntimeChecks;

internal static class Awaiting
{
    private static readonly AsyncLocal<string> Local = new();

    /// <summary>Gives the hours at which a daily timer first ticked.</summary>
    public static async Task<string> DailyAsync()
    {
        var (start, hours) = (Stopwatch.GetTimestamp(), new List<int>());
        using var timer = new PeriodicTimer(TimeSpan.FromDays(1));
        while (hours.Count < 3 && await timer.WaitForNextTickAsync())
            hours.Add((int)Math.Round(Stopwatch.GetElapsedTime(start).TotalHours));
        return string.Join(' ', hours);
    }

    public static async Task<string> DelayAsync()
    {
        var start = Stopwatch.GetTimestamp();
        var order = new List<int>();
        await Task.WhenAll(AfterAsync(60), AfterAsync(20), AfterAsync(40));
        return $"{string.Join(',', order)} {(int)Stopwatch.GetElapsedTime(start).TotalMilliseconds}";

        async Task AfterAsync(int milliseconds)
        {
            await Task.Delay(milliseconds);
            order.Add(milliseconds);
        }
    }

    public static async Task<string> UsePoolAsync()
    {
        var context = SynchronizationContext.Current;
        Local.Value = "kept";
        var sum = 0;
        for (var i = 0; i < 100; i++)
        {
            sum += await Task.Run(async () =>
            {
                await Task.Yield();
                return 1;
            });
        }

        return $"{sum} {Local.Value} {context is not null && SynchronizationContext.Current == context}";
    }

    public static async Task<string> CancelAsync()
    {
        using var source = new CancellationTokenSource(20);
        var never = Task.Delay(Timeout.Infinite, source.Token);
        await Task.WhenAny(never);
        return never.Status.ToString();
    }

    public static async Task<string> FinalizeAsync()
    {
        var finalized = new TaskCompletionSource<string>();
        Abandon(finalized);
        GC.Collect();
        return await finalized.Task;
    }

    // The collector scans stacks conservatively, so a few may stay alive.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon(TaskCompletionSource<string> finalized)
    {
        for (var i = 0; i < 100; i++)
            _ = new Mortal(finalized);
    }

    private sealed class Mortal(TaskCompletionSource<string> finalized)
    {
        ~Mortal() => finalized.TrySetResult("finalized");
    }

    public static string BlockForEver()
    {
        try
        {
#pragma warning disable PLA003, CA1416 // It shows what a program is told.
            return new TaskCompletionSource<string>().Task.Result;
#pragma warning restore PLA003, CA1416
        }
        catch (PlatformNotSupportedException e)
        {
            return e.Message;
        }
    }
}
