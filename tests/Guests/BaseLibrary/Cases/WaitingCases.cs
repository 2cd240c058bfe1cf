using System.Collections.Concurrent;

namespace BaseLibrary;

/// <summary>Code that blocks while other work goes on, which on the desktop has other threads.</summary>
public static class WaitingCases
{
    public static string Blocking_on_a_task()
    {
        Task.Delay(5).Wait();
        return "waited";
    }

    public static string Blocking_on_a_wait_handle()
    {
        using var ready = new ManualResetEvent(false);
        ThreadPool.QueueUserWorkItem(_ => ready.Set());
        return Show(ready.WaitOne());
    }

    public static string Blocking_on_a_semaphore()
    {
        var ready = new SemaphoreSlim(0);
        ThreadPool.QueueUserWorkItem(_ => ready.Release());
        ready.Wait();
        return "waited";
    }

    public static string Result_of_work_that_awaits() => Show(Task.Run(async () =>
    {
        await Task.Delay(2);
        return 6;
    }).Result);

    public static string A_timer_ends_a_timed_wait()
    {
        var ready = new AutoResetEvent(false);
        using var timer = new Timer(_ => ready.Set(), null, 2, Timeout.Infinite);
        return Show(ready.WaitOne(TimeSpan.FromMinutes(1)), ready.WaitOne(1), WaitHandle.WaitAny([ready, new ManualResetEvent(true)]));
    }

    public static string Producer_and_consumer()
    {
        var items = new BlockingCollection<int>();
        _ = Task.Run(() =>
        {
            Array.ForEach([1, 2, 3], items.Add);
            items.CompleteAdding();
        });
        return Show(items.GetConsumingEnumerable());
    }

    public static string Polling_with_sleep()
    {
        var work = Task.Run(() => 3);
        while (!work.IsCompleted)
            Thread.Sleep(1);
        return Show(work.Result);
    }

    public static string A_lock_keeps_other_work_out_of_a_sleep()
    {
        var (gate, steps) = (new object(), new List<string>());
        Task other;
        lock (gate)
        {
            other = Task.Run(() =>
            {
                lock (gate)
                    steps.Add("other");
            });
            Thread.Sleep(3);
            steps.Add("owner");
        }

        other.Wait();
        return Show(steps);
    }

    public static string Wait_and_pulse()
    {
        var (gate, isReady) = (new object(), false);
        lock (gate)
        {
            _ = Task.Run(() =>
            {
                lock (gate)
                {
                    isReady = true;
                    Monitor.Pulse(gate);
                }
            });
            return Show(Monitor.Wait(gate), isReady, Monitor.IsEntered(gate));
        }
    }

    public static string Many_sleepers_at_once()
    {
        Task.WaitAll([.. Enumerable.Range(0, 100).Select(_ => Task.Run(() => Thread.Sleep(1)))]);
        return "all woke";
    }
}
