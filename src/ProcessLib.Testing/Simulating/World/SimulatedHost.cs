using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Traces one run of a process, and makes each of its effects a moment at which others may run, and at which it may crash.
/// </summary>
internal sealed class SimulatedHost : ProcessHostWrapper
{
    public const string CrashReport = "The simulation crashed it.";

    private static readonly TimeSpan ShortestStall = TimeSpan.FromMilliseconds(100), LongestStall = TimeSpan.FromMinutes(1);

    private readonly World _world;
    private readonly NodeRun _node;
    private readonly Address _address;
    private readonly string _name;
    private readonly Actor _actor;
    private readonly bool _mayCrash;
    private bool _hasCrashed;

    public SimulatedHost(IProcessHost inner, World world, NodeRun node)
        : base(inner)
    {
        var process = ProcessInstance.OnThisThread!;
        (_world, _node, _address, _name, _actor) = (world, node, process.Address, process.Address.ToString(), world.Turns.Current!);
        _actor.Interrupt = () => process.Stop(Failure.NodeStopped);

        // Any other would be gone for good, and every test would have to allow for that.
        _mayCrash = process.OnExit.Kind == OnExitKind.Restart || node.Children.Remove(_address.Process);
        Note(Happening.Detail, "starts");
    }

    /// <summary>The node's own processes and services, which neither fail nor are drawn.</summary>
    public static bool IsSystem(Address address) =>
        address.Package is { Publisher: "sys", Name: "distro" or "terminal" or "app-store" or "homepage" or "tester" };

    public override Message Receive()
    {
        Step();
        var message = Trace(base.Receive());
        Step();
        return message;
    }

    public override Message SendAndAwaitResponse(Request request)
    {
        Step(request);
        return Trace(base.SendAndAwaitResponse(request));
    }

    public override void SendRequest(Request request)
    {
        Step(request);
        base.SendRequest(request);
    }

    public override void SendResponse(Response response)
    {
        Step();
        Note(Happening.Detail, $"responds: {TraceEvent.Show(response.Body, response.Blob)}");
        base.SendResponse(response);
    }

    public override void SetState(ReadOnlyMemory<byte> bytes)
    {
        Step();
        Note(Happening.Note, $"saves {TraceEvent.Show(bytes.Span)}");
        base.SetState(bytes);
    }

    public override void ClearState()
    {
        Step();
        Note(Happening.Note, "clears its state");
        base.ClearState();
    }

    public override ProcessId? Spawn(SpawnOptions options, out SpawnError error)
    {
        Step();
        var child = base.Spawn(options, out error);
        if (child is not null)
            _node.Children.Add(child);
        Note(Happening.Note, child is null ? $"fails to spawn: {error}" : $"spawns {child.Name}");
        return child;
    }

    private void Step(Request request)
    {
        Step();
        Note(Happening.Detail, $"sends to {TraceEvent.Show(request.Target.ToString())}: {TraceEvent.Show(request.Body, request.Blob)}");
    }

    private void Step()
    {
        // In-process code can catch the exception, but must then be able to do nothing more.
        Stopping.ThrowIfCancellationRequested();
        if (!_hasCrashed && _node.IsUp)
        {
            if (_world.Plan.Try(Faults.Delays, _name) is { } dice)
            {
                var time = dice.Spread(ShortestStall, LongestStall);
                _world.NoteFault(_name, $"stalls for {World.Show(time)}", time);
                _node.Scheduler.Sleep(time, Stopping);
            }
            else if (_world.Plan.Try(Faults.NodeCrashes, _name) is { } details)
            {
                _node.CrashSoon(details);
                _node.Scheduler.Yield();
            }
            else if (_mayCrash && _world.Plan.Try(Faults.ProcessCrashes, _name) is not null)
            {
                _world.NoteFault(_name, "crashes", TimeSpan.Zero);
                _hasCrashed = true;
                _node.Crashed.Add(_address.Process);
            }
            else if (_actor.Waits.OneIn(4))
            {
                _node.Scheduler.Yield();
            }
        }

        Stopping.ThrowIfCancellationRequested();
        if (_hasCrashed)
            throw new ProcessFailedException(CrashReport);
    }

    private Message Trace(Message message)
    {
        if (message is SendError error)
        {
            var target = error.Request.Target;
            Note(IsSystem(target) || target == _address ? Happening.Detail : Happening.Note,
                $"gets {error.Kind} for {TraceEvent.Show(error.Request.Body.Span)}");
            return message;
        }

        var incoming = (IncomingMessage)message;
        var (source, text) = (incoming.Source, TraceEvent.Show(incoming.Body, incoming.Blob));
        var isFromTest = source.Process.Name == "host" && source.Package == SystemProcesses.Distro;
        if (source == _address || (IsSystem(source) && !isFromTest))
        {
            Note(Happening.Detail, $"hears from {source.Process}: {text}");
        }
        else
        {
            var kind = message is IncomingRequest ? Happening.Request : Happening.Response;
            _world.Note(kind, isFromTest ? TraceEvent.Test : source.ToString(), _name, text);
        }

        return message;
    }

    private void Note(Happening kind, string text) => _world.Note(kind, _name, null, text);
}
