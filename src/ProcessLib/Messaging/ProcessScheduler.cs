using ProcessLib.Hosting;

namespace ProcessLib;

/// <summary>Brings every continuation back to the process's one thread, where the pump runs it between messages.</summary>
internal sealed class ProcessScheduler(ProcessContext process, IProcessPlatform platform) : SynchronizationContext
{
    private readonly Queue<Work> _ready = new();
    private volatile bool _hasWork;

    public bool HasWork => _hasWork;

    /// <summary>Takes what an async void method throws, which otherwise ends the process.</summary>
    public Action<Exception>? OnFailure { get; set; }

    public override void Post(SendOrPostCallback d, object? state)
    {
        lock (_ready)
        {
            _ready.Enqueue(new Work(d, state));
            _hasWork = true;
        }

        if (ProcessContext.OnThisThread != process)
            platform.Wake();
    }

    public override void Send(SendOrPostCallback d, object? state)
    {
        process.Own();
        d(state);
    }

    public override SynchronizationContext CreateCopy() => this;

    /// <summary>Runs the oldest continuation. There must be one.</summary>
    public void RunOne()
    {
        Work work;
        lock (_ready)
        {
            work = _ready.Dequeue();
            _hasWork = _ready.Count > 0;
        }

        try
        {
            work.Callback(work.State);
        }
        catch (Exception e) when (OnFailure is not null)
        {
            OnFailure(e);
        }
    }

    private sealed class Work(SendOrPostCallback callback, object? state)
    {
        public SendOrPostCallback Callback { get; } = callback;

        public object? State { get; } = state;
    }
}
