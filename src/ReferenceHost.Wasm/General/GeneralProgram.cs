using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Runs a component through Wasmtime's component linker.</summary>
internal sealed unsafe class GeneralProgram : WasmProgram
{
    private const string Init = "init";

    private readonly NativeHandle _component;

    /// <exception cref="UnfitException">The component is invalid, or does not link.</exception>
    public GeneralProgram(WasmEngine engine, GuestNeeds needs, ReadOnlyMemory<byte> wasm)
        : base(engine, needs)
    {
        try
        {
            _component = engine.Code.GetComponent(wasm);
        }
        catch (NativeError error)
        {
            throw new UnfitException(
                $"it is damaged, or uses a Wasm feature that is off here, such as threads, GC or 64-bit memory " +
                $"({error.Message}). Build it again.");
        }

        using var init = FindInit();
        if (init.IsInvalid)
            throw new UnfitException(GuestNeeds.NoInit);
        if (FindLinkError() is { } cause)
            throw new UnfitException($"it does not link ({cause}). {GuestNeeds.Offer}");
    }

    public override WasmLinking Path => WasmLinking.General;

    internal override int MaxIncomingBytes => GeneralValues.MaxBytesIn;

    internal override string OtherInput => "it runs on the general path, where Wasmtime answers part of WASI unseen";

    protected override void Execute(GuestStore store, Address? our)
    {
        store.EnableWasi(withFiles: false);
        NativeError.Check(wasmtime_component_linker_instantiate(Engine.ComponentLinker, store.Context, _component, out var instance));
        using var index = FindInit();
        if (!wasmtime_component_instance_get_func(instance, store.Context, index, out var init))
            throw new GuestFaultException("Its export `init` is not a function.");
        if (our is null)
            return;

        var argument = Value.String(our.ToString());
        var error = wasmtime_component_func_call(init, store.Context, &argument, 1, null, 0);
        wasmtime_component_val_delete(&argument);
        NativeError.Check(error);
    }

    private NativeHandle FindInit() =>
        new(wasmtime_component_get_export_index(_component, 0, Init, (nuint)Init.Length), wasmtime_component_export_index_delete);
}
