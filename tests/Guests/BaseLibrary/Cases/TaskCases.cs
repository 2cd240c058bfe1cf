using System.IO.Pipelines;
using System.Threading.Channels;
using System.Threading.Tasks.Dataflow;

namespace BaseLibrary;

public static class TaskCases
{
    [Gives("elapsed")]
    public static async Task<string> System_timer()
    {
        var elapsed = new TaskCompletionSource<string>();
        using var timer = new System.Timers.Timer(1) { AutoReset = false };
        timer.Elapsed += (_, _) => elapsed.SetResult("elapsed");
        timer.Start();
        return await elapsed.Task;
    }

    public static async Task<string> Threading_and_periodic_timers()
    {
        var fired = new TaskCompletionSource<object?>();
        await using var timer = new Timer(fired.SetResult, "state", 1, Timeout.Infinite);
        using var periodic = new PeriodicTimer(TimeSpan.FromMilliseconds(1));
        return Show(await fired.Task, await periodic.WaitForNextTickAsync(), await periodic.WaitForNextTickAsync());
    }

    public static async Task<string> Timeouts_and_cancellation()
    {
        using var source = new CancellationTokenSource(1);
        return Show(
            await ThrowsAsync<TimeoutException>(() => new TaskCompletionSource().Task.WaitAsync(TimeSpan.FromMilliseconds(1))),
            await ThrowsAsync<OperationCanceledException>(() => Task.Delay(Timeout.Infinite, source.Token)));
    }

    public static async Task<string> Several_failures()
    {
        var all = Task.WhenAll(Task.Run(() => int.Parse("x")), Task.Run(() => int.Parse("y")));
        return Show(await ThrowsAsync<FormatException>(() => all), all.Exception!.InnerExceptions);
    }

    public static async Task<string> Bounded_channel()
    {
        var channel = Channel.CreateBounded<int>(2);
        var reading = channel.Reader.ReadAllAsync().Select(x => x * x).ToListAsync();
        for (var i = 0; i < 10; i++)
            await channel.Writer.WriteAsync(i);
        channel.Writer.Complete();
        return Show(await reading);
    }

    public static async Task<string> Dataflow()
    {
        var block = new TransformBlock<int, int>(x => x * 2, new() { MaxDegreeOfParallelism = 2 });
        Array.ForEach([1, 2, 3], x => block.Post(x));
        block.Complete();
        return Show(await block.ReceiveAllAsync().ToListAsync());
    }

    public static async Task<string> Pipelines()
    {
        var pipe = new Pipe();
        var reading = new StreamReader(pipe.Reader.AsStream()).ReadToEndAsync();
        await pipe.Writer.WriteAsync("piped"u8.ToArray());
        await pipe.Writer.CompleteAsync();
        return await reading;
    }

    public static async Task<string> Parallel_with_a_semaphore()
    {
        using var gate = new SemaphoreSlim(1);
        var sum = 0;
        await Parallel.ForEachAsync(Enumerable.Range(1, 20), async (x, token) =>
        {
            await gate.WaitAsync(token);
            var before = sum;
            await Task.Yield();
            sum = before + x;
            gate.Release();
        });
        return Show(sum);
    }

    public static async Task<string> Long_chain_of_continuations()
    {
        var first = new TaskCompletionSource<int>();
        var last = Enumerable.Range(0, 20_000).Aggregate(first.Task, async (before, _) => await before.ConfigureAwait(false) + 1);
        await Task.Run(() => first.SetResult(0));
        return Show(await last);
    }

    public static async Task<string> Exclusive_scheduler() =>
        await new TaskFactory(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler).StartNew(() => "scheduled");

    public static async Task<string> Long_running_task() => await Task.Factory.StartNew(() => "ran", TaskCreationOptions.LongRunning);

    public static string Locks_that_are_free()
    {
        using var readers = new ReaderWriterLockSlim();
        using var semaphore = new SemaphoreSlim(1);
        using var local = new ThreadLocal<int>(() => 5);
        semaphore.Wait();
        var gate = new Lock();
        using var scope = gate.EnterScope();
        lock (new object())
            return Show(readers.TryEnterWriteLock(0), gate.IsHeldByCurrentThread, local.Value, semaphore.Wait(0), Release(readers));
    }

    public static string Wait_handles_that_are_set()
    {
        using var ready = new ManualResetEvent(true);
        using var slim = new ManualResetEventSlim(true);
        using var mutex = new Mutex();
        return Show(ready.WaitOne(), slim.Wait(0), mutex.WaitOne(0));
    }

    private static bool Release(ReaderWriterLockSlim held)
    {
        held.ExitWriteLock();
        return held.IsWriteLockHeld;
    }
}
