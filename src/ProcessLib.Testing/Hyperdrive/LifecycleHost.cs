using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Hyperdrive's state calls, spawning and on-exit setting (STA-3, MSG-12, EXIT-7).</summary>
internal sealed class LifecycleHost(IProcessHost inner, Imitation imitation) : ProcessHostWrapper(inner)
{
    private static readonly TimeSpan StateTimeout = TimeSpan.FromSeconds(5);

    private readonly IProcessHost _inner = inner;
    private readonly bool _startedWithRestart = inner.GetOnExit().Kind == OnExitKind.Restart;

    // These calls are messages there, and so overwrite the blob flag until the next message comes.
    private bool? _hasBlob;

    public override void SetOnExit(OnExit onExit)
    {
        base.SetOnExit(onExit);
        if (onExit.Kind != OnExitKind.Restart || _startedWithRestart)
            imitation.LateRestarters.TryRemove(Our().Process, out _);
        else if (imitation.LateRestarters.TryAdd(Our().Process, true))
            imitation.Warn($"{Our().Process} has set OnExit.Restart, which it did not start with. Hyperdrive would abort when it ends.");
    }

    public override byte[]? GetState()
    {
        var timesOut = imitation.StateTimesOut?.Invoke(Our().Process) == true;
        if (timesOut)
            Imitation.Wait(Task.Delay(StateTimeout, Time, Stopping), this);
        var state = timesOut ? null : base.GetState();
        _hasBlob = state is not null;
        return state;
    }

    public override void SetState(ReadOnlyMemory<byte> bytes)
    {
        _hasBlob = false;
        base.SetState(bytes);
    }

    public override void ClearState()
    {
        _hasBlob = false;
        base.ClearState();
    }

    public override ProcessId? Spawn(SpawnOptions options, out SpawnError error)
    {
        _hasBlob = false;
        return imitation.Spawn(_inner, options, out error);
    }

    public override bool HasBlob() => _hasBlob ?? base.HasBlob();

    public override Blob? GetBlob() => HasBlob() ? LastBlob() : null;

    public override Message Receive()
    {
        var message = base.Receive();
        _hasBlob = null;
        return message;
    }

    public override Message SendAndAwaitResponse(Request request)
    {
        _hasBlob = null;
        return base.SendAndAwaitResponse(request);
    }
}
