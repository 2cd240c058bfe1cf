namespace ProcessLib.Channels;

/// <summary>The slow timer by which the broker notices kills, and its members a new broker.</summary>
internal static class Heartbeat
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    public static void After(ProcessContext process, TimeSpan delay, Action beat)
    {
        var due = process.Exchange.Now + delay.TotalSeconds;
        process.Exchange.SendInternal(TimerRequest.For(process, delay), outcome =>
        {
            // An answer that never came still took its time. A refusal did not, and asking again would spin.
            if (outcome is SendError && process.Exchange.Now < due)
                process.Print("the node refused a timer, so the channels' heartbeat has stopped");
            else
                beat();
        });
    }
}
