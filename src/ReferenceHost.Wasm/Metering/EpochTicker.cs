namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Moves an engine's epoch on, which makes each guest that runs call the host, to be metered or killed. It ticks quickly only while
/// guests do call: one that has slept through a tick calls as soon as it wakes.
/// </summary>
internal sealed class EpochTicker(NativeHandle engine)
{
    private const int QuickMilliseconds = 5;

    // A tick can fall between a guest's call and the setting of its next deadline, so ticks never cease while there is a guest.
    private const int SlowMilliseconds = 1000;

    private readonly object _gate = new();
    private volatile bool _wasCalled;
    private volatile bool _isQuick;
    private bool _hasThread;
    private int _guests;

    /// <summary>Counts a guest in, until <see cref="Leave"/>.</summary>
    /// <exception cref="ProcessFailedException">The system has no thread for the ticks.</exception>
    public void Join()
    {
        lock (_gate)
        {
            try
            {
                // Not the pool's, whose timers are late when it is needed most.
                if (!_hasThread)
                    new Thread(Run, 256 << 10) { IsBackground = true, Name = "epoch" }.UnsafeStart();
            }
            catch (Exception e) when (e is OutOfMemoryException or ThreadStartException)
            {
                throw new ProcessFailedException("The system has no thread to spare for it.", e);
            }

            (_hasThread, _guests) = (true, _guests + 1);
        }
    }

    public void Leave()
    {
        lock (_gate)
            _guests--;
    }

    /// <summary>Says that a guest runs, and must be ticked soon.</summary>
    public void Hurry()
    {
        _wasCalled = true;
        if (_isQuick)
            return;
        lock (_gate)
            Monitor.Pulse(_gate);
    }

    /// <summary>False if the node has stopped, and has given up waiting for its guests.</summary>
    public bool Tick()
    {
        try
        {
            Libwasmtime.wasmtime_engine_increment_epoch(engine);
            return true;
        }
        catch (ObjectDisposedException)
        {
            return false;
        }
    }

    /// <summary>Has the thread see now whether it is still needed.</summary>
    public void Close()
    {
        lock (_gate)
            Monitor.Pulse(_gate);
    }

    private void Run()
    {
        lock (_gate)
        {
            for (var wait = QuickMilliseconds; wait < SlowMilliseconds || _guests > 0;)
            {
                // A guest that has just woken gets a whole tick, which is most often all that it needs.
                if (Monitor.Wait(_gate, wait) && !engine.IsClosed)
                {
                    (wait, _isQuick) = (QuickMilliseconds, true);
                    continue;
                }

                (_isQuick, _wasCalled) = (_wasCalled, false);
                wait = _isQuick ? QuickMilliseconds : Math.Min(4 * wait, SlowMilliseconds);
                if (!Tick())
                    break;
            }

            (_hasThread, _isQuick) = (false, false);
        }
    }
}
