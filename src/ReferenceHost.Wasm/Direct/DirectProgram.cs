namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Runs a component as its core modules, with the host's functions reading and writing guest memory themselves.</summary>
internal sealed class DirectProgram : WasmProgram
{
    private readonly DirectPlan _plan;
    private readonly NativeHandle[] _modules;
    private PageSet? _usedPages;
    private PageSet? _startPages;
    private int _ends;

    /// <exception cref="UnfitException">A module is invalid, or does not link.</exception>
    public DirectProgram(WasmEngine engine, GuestNeeds needs, DirectPlan plan)
        : base(engine, needs)
    {
        _plan = plan;
        try
        {
            _modules = [.. plan.Steps.Select(step => engine.Code.GetModule(step.Module))];
        }
        catch (NativeError error)
        {
            throw new UnfitException($"it has an invalid core module ({error.Message})");
        }

        if (FindLinkError() is { } cause)
            throw new UnfitException($"its core modules do not link ({cause})");
    }

    public override WasmLinking Path => WasmLinking.Direct;

    public bool HasStandby => Engine.Standby.IsReadyFor(this);

    internal override bool ForgetsBlobs => true;

    internal override string? OtherInput => _plan.UsesFiles ? "it imports WASI's files, which Wasmtime reads for it unseen" : null;

    /// <summary>A start function is the guest's code, and preview 1 is set up for one process.</summary>
    public bool CanInstantiateAhead => !_plan.UsesPreview1 && !_plan.Steps.Any(step => step.Module.HasStart);

    protected override bool ShowsMemory =>
        Needs.Memories == 1 && !_plan.Steps.Take(_plan.Memory.Step + 1).Any(step => step.Module.HasStart);

    public override void Run(IProcessHost host)
    {
        using var ready = Engine.Standby.Take(this);
        using var store = ready?.Store ?? NewStore();
        Run(store, host, ready is null ? our => Execute(store, our) : our => Start(ready, our));
    }

    /// <summary>Gives null if it fails, as when the node has stopped.</summary>
    public DirectInstance? TryInstantiateAhead()
    {
        GuestStore? store = null;
        DirectInstance? instance = null;
        try
        {
            using var signals = SignalStack.Lend();
            instance = new DirectInstance(Engine, store = NewStore(), _plan, Generation);
            AllowInstantiation(store);
            instance.Instantiate(_modules);
            _usedPages?.Touch(instance.Memory.First(PageSet.MostBytes));
            return instance;
        }
        catch (Exception e) when (e is NativeError or GuestFaultException or ProcessFailedException or ObjectDisposedException)
        {
            instance?.Dispose();
            store?.Dispose();
            return null;
        }
    }

    protected override void Execute(GuestStore store, Address? our)
    {
        if (_plan.UsesPreview1)
            store.EnableWasi(withFiles: _plan.UsesFiles);
        if (our is null && CanInstantiateAhead)
            AllowInstantiation(store);
        using var instance = new DirectInstance(Engine, store, _plan, Generation);
        instance.Instantiate(_modules);
        if (_startPages is { } pages)
            pages.TouchWritten(instance.Memory.First(PageSet.MostBytes));
        else
            instance.BeforeFirstReceive = () => _startPages ??= PageSet.Of(instance.Memory.First(PageSet.MostBytes));
        Start(instance, our);
    }

    // Wasmtime fills tables with code of its own, which looks at the epoch as a guest's does.
    private static void AllowInstantiation(GuestStore store) =>
        Libwasmtime.wasmtime_context_set_epoch_deadline(store.Context, uint.MaxValue);

    private void Start(DirectInstance instance, Address? our)
    {
        try
        {
            instance.Start(our);
        }
        finally
        {
            // What has ended twice is likely to be started again.
            if (our is not null && CanInstantiateAhead && Interlocked.Increment(ref _ends) > 1)
            {
                _usedPages ??= PageSet.Of(instance.Memory.First(PageSet.MostBytes));
                Engine.Standby.Prepare(this);
            }
        }
    }
}
