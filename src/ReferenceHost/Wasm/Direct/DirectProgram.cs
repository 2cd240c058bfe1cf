namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Runs a component as its core modules, with the host's functions reading and writing guest memory themselves.</summary>
internal sealed class DirectProgram : WasmProgram
{
    private readonly DirectPlan _plan;
    private readonly NativeHandle[] _modules;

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

    internal override bool ForgetsBlobs => true;

    protected override void Execute(GuestStore store, Address? our)
    {
        if (_plan.UsesPreview1)
            store.EnableWasi(withFiles: _plan.UsesFiles);
        using var instance = new DirectInstance(Engine, store, _plan, Generation);
        instance.Instantiate(_modules);
        instance.Start(our);
    }
}
