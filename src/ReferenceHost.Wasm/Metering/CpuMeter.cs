namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Charges a process's package for all that its thread does, in the guest and in the host. Only that thread may call it.</summary>
internal sealed class CpuMeter(ProcessInstance process)
{
    private TimeSpan _charged;
    private TimeSpan _turnStart;
    private long _turn = -1;

    /// <summary>Charges what is new, and sleeps while the package is ahead of its share. True if it slept.</summary>
    /// <exception cref="ProcessFailedException">It has been at one message for too long.</exception>
    public bool OnTick()
    {
        var wait = Charge();

        // What a message took before its first tick is let go.
        if (_turn != process.Turn.Number)
            (_turn, _turnStart) = (process.Turn.Number, _charged);
        if (process.Account.Budget.MaxCpuPerMessage is { } most && _charged - _turnStart > most)
        {
            throw new ProcessFailedException(FormattableString.Invariant(
                $"It used more than {most.TotalMilliseconds:#,0.###} ms of CPU time on one message (Budget.MaxCpuPerMessage). ") +
                "Work in smaller steps.")
            {
                IsOverBudget = true,
            };
        }

        if (wait.TotalMilliseconds < 1)
            return false;

        // Past the scheduler, as the process has work to do and its node is not idle.
        using var never = new ManualResetEventSlim(initialState: false, spinCount: 0);
        never.Wait((int)Math.Min(wait.TotalMilliseconds, int.MaxValue), process.Stopping);
        return true;
    }

    public TimeSpan Charge()
    {
        var before = _charged;
        _charged = ThreadCpu.Now();
        return process.Account.ChargeCpu(_charged - before);
    }
}
