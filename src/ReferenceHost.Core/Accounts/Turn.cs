namespace ProcessLib.ReferenceHost;

/// <summary>Whether a run of a process is at work on a message, and since when. Only its own thread changes it.</summary>
internal sealed class Turn(TimeProvider time)
{
    private const long Waiting = long.MinValue;

    private long _since = Waiting;

    /// <summary>Changes with each message that it takes.</summary>
    public long Number { get; private set; }

    public TimeSpan? Elapsed => Volatile.Read(ref _since) is var since && since != Waiting ? time.GetElapsedTime(since) : null;

    public void Begin()
    {
        Number++;
        Volatile.Write(ref _since, time.GetTimestamp());
    }

    public void End() => Volatile.Write(ref _since, Waiting);
}
