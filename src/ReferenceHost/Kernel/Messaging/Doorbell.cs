namespace ProcessLib.ReferenceHost;

/// <summary>
/// Wakes one waiting thread. The waiter spins first, because a reply often comes sooner than a sleeping thread can be woken;
/// it spins less while that does not pay, so that idle or crowded processes leave the cores to others.
/// </summary>
internal sealed class Doorbell
{
    private const int Quiet = 0;
    private const int Rung = 1;
    private const int Asleep = 2;

    // A spin is about 40 ns.
    private const int MostSpins = 1024;
    private const int SleepsBetweenTrials = 32;

    private readonly object _bed = new();
    private int _state;
    private int _spins = 64;
    private int _sleeps;

    public void Ring()
    {
        if (Interlocked.Exchange(ref _state, Rung) != Asleep)
            return;
        lock (_bed)
            Monitor.Pulse(_bed);
    }

    /// <summary>Returns once the bell has rung since the last return. The caller then looks for the reason.</summary>
    public void Wait()
    {
        if (!Spin())
        {
            lock (_bed)
            {
                Interlocked.CompareExchange(ref _state, Asleep, Quiet);
                while (Volatile.Read(ref _state) == Asleep)
                    Monitor.Wait(_bed);
            }
        }

        Interlocked.Exchange(ref _state, Quiet);
    }

    private bool Spin()
    {
        // Two partners that both sleep never see a quick reply, so now and then one tries a full spin again.
        var spins = Environment.ProcessorCount == 1 ? 0 : _sleeps >= SleepsBetweenTrials ? MostSpins : _spins;
        for (var i = 0; i < spins; i++)
        {
            if (Volatile.Read(ref _state) == Rung)
            {
                if (i > 0)
                    (_spins, _sleeps) = (MostSpins, 0);
                return true;
            }

            Thread.SpinWait(1);
        }

        _sleeps = _sleeps >= SleepsBetweenTrials ? 0 : _sleeps + 1;
        _spins /= 2;
        return false;
    }
}
