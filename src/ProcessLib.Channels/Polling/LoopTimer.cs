namespace ProcessLib.Channels;

/// <summary>A timer of a loop. It may ring in any receive, so it only joins <c>due</c>, and the loop runs it between messages.</summary>
internal sealed class LoopTimer : IDisposable
{
    private readonly ReadyQueue _queue;
    private readonly Queue<LoopTimer> _due;
    private readonly TimeSpan _delay;
    private readonly bool _repeats;
    private Action? _work;
    private Alarm? _alarm;

    public LoopTimer(ReadyQueue queue, Queue<LoopTimer> due, TimeSpan delay, Action work, bool repeats)
    {
        ArgumentNullException.ThrowIfNull(work);
        queue.Hub.Process.Own();
        (_queue, _due, _delay, _work, _repeats) = (queue, due, delay, work, repeats);
        Set();
        queue.Count++;
    }

    public void Dispose()
    {
        if (_work is null)
            return;
        _queue.Hub.Process.Own();
        _work = null;
        _alarm?.Cancel();
        _queue.Release();
    }

    public void Run()
    {
        var work = _work;
        if (!_repeats)
            Dispose();
        try
        {
            work?.Invoke();
        }
        finally
        {
            if (_work is not null)
                Set();
        }
    }

    private void Set() => _alarm = _queue.Hub.Process.Alarms.Set(_delay, Ring);

    private void Ring(Message outcome)
    {
        // An answer that never came still took its time. A refusal did not, and asking again would spin.
        if (outcome is SendError && _queue.Hub.Process.Exchange.Now < _alarm!.Due)
        {
            _queue.Hub.Process.Print("the node refused a timer of the main loop, so its work will not run. Let other timers end first.");
            Dispose();
            return;
        }

        _due.Enqueue(this);
        _queue.Wake();
    }
}
