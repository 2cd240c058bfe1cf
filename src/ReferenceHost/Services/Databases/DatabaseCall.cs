namespace ProcessLib.ReferenceHost;

/// <summary>A request that a database service has taken up.</summary>
internal sealed class DatabaseCall(ServiceRequest request, ServiceContext context, StorageGate gate)
{
    // Whether the sender lives is asked only this often, so a small write is made whatever becomes of it.
    private const int ChecksPerLook = 128;

    private readonly long _received = context.Time.GetTimestamp();
    private readonly TimeSpan _limit =
        request.Timeout is { } timeout && timeout < context.Limits.MaxQueryTime ? timeout : context.Limits.MaxQueryTime;

    private volatile bool _hasEnded;
    private volatile bool _wasCutOff;
    private int _checks;

    public ServiceRequest Request => request;

    /// <summary>The database that it names, once its body has been read.</summary>
    public DatabaseKey Key { get; set; } = null!;

    /// <summary>Whether it is past the wait for a package whose data is being copied or replaced.</summary>
    public bool IsAdmitted { get; set; }

    /// <summary>Whether it changes the database.</summary>
    public bool Writes { get; set; }

    public void OnSenderExited(ProcessExitReason reason) =>
        (_hasEnded, _wasCutOff) = (true, _wasCutOff || reason != ProcessExitReason.Returned);

    /// <summary>Asked as its statements run.</summary>
    public bool ShouldStop() =>
        context.Stopping.IsCancellationRequested
        || context.Time.GetElapsedTime(_received) >= _limit
        || (++_checks % ChecksPerLook == 0 && IsUnwantedAfterPaying());

    private bool IsUnwantedAfterPaying()
    {
        context.ChargeCpu(request.Source);
        return IsOrphaned() || IsCutOff();
    }

    private bool IsCutOff() => gate.Has(request.Source.Package, DataHold.CutOff) || gate.Has(Key.Package, DataHold.CutOff);

    /// <summary>A process may send a write and return, or pass a request on for another and end. Those go on.</summary>
    private bool IsOrphaned() =>
        request.Envelope.ReplyTo == request.Source && (Writes ? _wasCutOff : _hasEnded || !context.IsRunning(request.Source));
}
