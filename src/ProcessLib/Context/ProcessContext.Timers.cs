namespace ProcessLib;

public sealed partial class ProcessContext
{
    internal Alarms Alarms => field ??= new Alarms(this);

    /// <summary>
    /// After <paramref name="delay"/>, <see cref="Receive"/> gives an empty response from the timer, with <paramref name="context"/>.
    /// A private process must grant <c>timer:distro:sys</c> messaging. Timers cannot be cancelled, and end with the process.
    /// </summary>
    [RequiresService("timer:distro:sys")]
    public void SetTimer(TimeSpan delay, ReadOnlyMemory<byte>? context = null) =>
        Send(TimerRequest.ForProgram(this, delay) with { Context = context });

    /// <summary>Waits on the node's timer. Messages wait too.</summary>
    /// <exception cref="SendException">This process is private, and has not granted <c>timer:distro:sys</c> messaging.</exception>
    [RequiresService("timer:distro:sys")]
    public void Sleep(TimeSpan delay) => Call(TimerRequest.ForProgram(this, delay));

    /// <summary>Waits on the node's timer, which a test's fake clock moves. Messages are handled meanwhile.</summary>
    /// <exception cref="SendException">This process is private, and has not granted <c>timer:distro:sys</c> messaging.</exception>
    [RequiresService("timer:distro:sys")]
    public Task SleepAsync(TimeSpan delay, CancellationToken cancellationToken = default)
    {
        Own();
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled(cancellationToken);
        var call = new AsyncCall(cancellationToken);
        var alarm = call.Alarm = Alarms.Set(delay, call.Complete, isSleep: true);

        // A timer of its own would have brought the prompt back.
        if (!alarm.HasOwnTimer)
            Exchange.Prompt?.Defer();
        return call.Task;
    }
}
