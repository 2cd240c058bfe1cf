using System.Runtime.CompilerServices;
using ProcessLib.Hosting;

namespace ProcessLib;

/// <summary>The process's one loop: runs what is ready, waits for a message, and gives it to whoever is waiting for it.</summary>
internal sealed class MessagePump(ProcessContext process, IProcessPlatform platform)
{
    // After so many continuations, messages get a turn, so that a task that only yields cannot starve them.
    private const int MaxBatch = 4096;

    private readonly ProcessScheduler _scheduler = process.Scheduler;
    private readonly Exchange _exchange = process.Exchange;
    private Queue<Message>? _held;
    private Queue<TaskCompletionSource<Message>>? _receivers;

    // When the node's timers for WakeIn will fire, the soonest last.
    private List<long>? _wakes;

    public Message Receive() => Receive(null)!;

    /// <summary>Gives the next message, or null once <paramref name="until"/> has ended.</summary>
    public Message? Receive(Task? until)
    {
        while (until is null || !until.IsCompleted)
        {
            if (_held is { Count: > 0 })
                return _held.Dequeue();
            if (Step(until) is { } message)
                return message;
        }

        return null;
    }

    public Task<Message> ReceiveAsync(CancellationToken cancellationToken)
    {
        if (_held is { Count: > 0 })
            return Task.FromResult(_held.Dequeue());
        var receiver = new TaskCompletionSource<Message>();
        _receivers ??= new();
        while (_receivers.Count > 0 && _receivers.Peek().Task.IsCanceled)
            _receivers.Dequeue();
        _receivers.Enqueue(receiver);
        return cancellationToken.CanBeCanceled ? WaitAsync(receiver, cancellationToken) : receiver.Task;
    }

    /// <summary>Pumps until <paramref name="task"/> ends, and throws what it threw. Messages that nobody asks for are kept.</summary>
    public void RunUntil(Task task)
    {
        // In-process, the task can end on another thread while this one sleeps.
        if (!task.IsCompleted)
            task.GetAwaiter().UnsafeOnCompleted(static () => { });
        while (!task.IsCompleted)
        {
            if (Step(task) is { } message)
                Hand(message);
        }

        task.GetAwaiter().GetResult();
    }

    /// <summary>
    /// Runs ready work, then waits once, unless that work ended <paramref name="until"/> or made <paramref name="isDone"/> true.
    /// </summary>
    /// <returns>A message for the receive loop, or null if there was none or it had its own taker.</returns>
    public Message? Step(Task? until, Func<bool>? isDone = null)
    {
        var nextTimer = platform.RunBackgroundWork();
        for (var ran = 0; _scheduler.HasWork; ran++)
        {
            if (ran == MaxBatch)
            {
                nextTimer = 0;
                break;
            }

            _scheduler.RunOne();
            nextTimer = platform.RunBackgroundWork();
        }

        if ((until is not null && until.IsCompleted) || (isDone is not null && isDone()))
            return null;
        if (nextTimer >= 0)
            WakeIn(nextTimer);
        if (_exchange.HasSubscribed)
            _exchange.Prompt?.Defer();
        _exchange.Parking?.ParkIfNeeded();
        _exchange.Carriers?.PauseIfIdle();
        return platform.ReceiveOrWake() is { } message && _exchange.Accept(message) ? message : null;
    }

    /// <summary>Gives the oldest message that was kept, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Message? TakeHeld() => _held is { Count: > 0 } ? _held.Dequeue() : null;

    /// <summary>Gives a message to an async receiver, or keeps it for the next receive.</summary>
    public void Hand(Message message)
    {
        var taken = false;
        while (!taken && _receivers is { Count: > 0 })
            taken = _receivers.Dequeue().TrySetResult(message);
        if (!taken)
            (_held ??= new()).Enqueue(message);

        // Async code cannot tell when the next message will be received, so a request that it has not answered yet is deferred for it.
        if (message is IncomingRequest request && _exchange.Prompt == request)
            request.Defer();
    }

    private static async Task<Message> WaitAsync(TaskCompletionSource<Message> receiver, CancellationToken cancellationToken)
    {
        using var registration = cancellationToken.Register(() => receiver.TrySetCanceled(cancellationToken));
        return await receiver.Task;
    }

    /// <summary>A component can wait only for messages, so the runtime's timers borrow the node's.</summary>
    private void WakeIn(long milliseconds)
    {
        var at = (long)platform.Time.GetElapsedTime(0).TotalMilliseconds + milliseconds;

        // The two clocks round differently; a wake-up that is a millisecond late will do.
        var wakes = _wakes ??= [];
        if (wakes.Count > 0 && at >= wakes[^1] - 1)
            return;
        wakes.Add(at);
        _exchange.SendInternal(TimerRequest.For(process, (ulong)milliseconds, slackSeconds: 1), _ =>
        {
            var index = wakes.Count - 1;
            while (wakes[index] != at)
                index--;
            wakes.RemoveAt(index);
        });
    }
}
