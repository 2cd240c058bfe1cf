using System.Runtime.InteropServices;
using System.Text;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>One running component on the direct path: it carries out a <see cref="DirectPlan"/>, and receives the guest's calls.</summary>
internal sealed unsafe class DirectInstance : IDisposable
{
    private const string ReallocSignature = "iiii:i";

    private readonly WasmEngine _engine;
    private readonly DirectPlan _plan;
    private readonly StoreItem[] _instances;
    private readonly List<GCHandle<Binding>> _bindings = [];
    private Dictionary<string, StoreItem>? _wasi;
    private bool _inHost;

    public DirectInstance(WasmEngine engine, GuestStore store, DirectPlan plan, WitGeneration generation)
    {
        (_engine, Store, _plan) = (engine, store, plan);
        _instances = new StoreItem[plan.Steps.Count];
        Memory = new WasmtimeMemory(store.Context, plan.Allocation);
        Reader = new AbiReader(Memory, store.Limits, generation, () => Host.LastBlob());
        Writer = new AbiWriter(Memory, generation);
    }

    public GuestStore Store { get; }

    public IProcessHost Host => Store.Host;

    public WasmtimeMemory Memory { get; }

    public AbiReader Reader { get; }

    public AbiWriter Writer { get; }

    public Action? BeforeFirstReceive { get; set; }

    public Message Receive()
    {
        if (BeforeFirstReceive is { } action)
        {
            BeforeFirstReceive = null;
            action();
        }

        return Host.Receive();
    }

    public void Instantiate(NativeHandle[] modules)
    {
        for (var step = 0; step < modules.Length; step++)
        {
            var imports = Array.ConvertAll(_plan.Steps[step].Links, Resolve);
            nint trap = 0;
            var error = wasmtime_instance_new(Store.Context, modules[step], imports, (nuint)imports.Length, out _instances[step], &trap);
            NativeError.Check(error, trap);
            // The start function of a later module may call the host already.
            if (step == _plan.Memory.Step)
            {
                Store.Memory = Resolve(_plan.Memory) is { Kind: ExternKind.Memory } memory ? memory.Item : throw Mistyped(_plan.Memory);
                Memory.Attach(Store.Memory.Value);
            }

            if (step == _plan.Realloc.Step)
                Memory.Realloc = Function(_plan.Realloc, ReallocSignature);
        }

        if (_plan.UsesFiles)
            _wasi = DirectFiles.Wrapped.ToDictionary(
                each => each.Name,
                each => Function(new(modules.Length - 1, Encoding.UTF8.GetBytes(each.Name)), each.Signature));
    }

    /// <summary>Calls Wasmtime's own version of one of <see cref="DirectFiles.Wrapped"/>.</summary>
    public void CallWasi(string function, Span<RawValue> values)
    {
        fixed (RawValue* start = values)
            WasmtimeMemory.Call(Store.Context, _wasi?[function] ?? throw WasmtimeMemory.TooEarly(), start, values.Length);
    }

    /// <summary>Calls <c>init</c>, or without an address only checks that it could.</summary>
    public void Start(Address? our)
    {
        var (init, realloc) = (Function(_plan.Init, "ii:"), Function(_plan.InitRealloc, ReallocSignature));
        StoreItem? initialize = _plan.Initialize is null ? null : Function(_plan.Initialize, ":");
        if (our is null)
            return;

        var values = stackalloc RawValue[2];
        if (initialize is not null)
            WasmtimeMemory.Call(Store.Context, initialize.Value, values, 0);
        var text = Encoding.UTF8.GetBytes(our.ToString());
        _inHost = true;
        (values[0].U32, values[1].U32) = (Memory.CallRealloc(realloc, text.Length, 1), (uint)text.Length);
        _inHost = false;
        text.CopyTo(Memory.At(values[0].U32, text.Length));
        WasmtimeMemory.Call(Store.Context, init, values, 2);
    }

    public void Dispose()
    {
        foreach (var binding in _bindings)
            binding.Dispose();
    }

    [UnmanagedCallersOnly]
    private static nint OnCall(nint data, nint caller, RawValue* values, nuint count)
    {
        var (guest, body) = GCHandle<Binding>.FromIntPtr(data).Target;
        try
        {
            if (guest._inHost)
                throw new GuestFaultException("Its allocator called an import, which the component model forbids.");
            guest._inHost = true;
            guest.Store.SettleMemory();
            guest.Reader.BeginCall();
            guest.Memory.BeginCall();
            body(guest, new Span<RawValue>(values, (int)count));

            // Others may have taken or freed room while it waited.
            if (guest.Store.SharesMemory)
                guest.Store.SettleMemory();
            guest._inHost = false;
            return 0;
        }
        catch (Exception fault)
        {
            guest.Store.Fail(fault);
            return wasmtime_trap_new("host", 4);
        }
    }

    private static GuestFaultException Mistyped(ExportLink export) =>
        new($"Its core export `{Encoding.UTF8.GetString(export.Name)}` has the wrong type.");

    private static nint NewFunctionType(string signature)
    {
        var halves = signature.Split(':');
        var vectors = stackalloc NativeVector[2];
        for (var half = 0; half < 2; half++)
        {
            wasm_valtype_vec_new_uninitialized(vectors + half, (nuint)halves[half].Length);
            for (var i = 0; i < halves[half].Length; i++)
                vectors[half].As<nint>()[i] = wasm_valtype_new(halves[half][i] == 'i' ? (byte)0 : (byte)1);
        }

        return wasm_functype_new(vectors, vectors + 1);
    }

    private static bool SameTypes(NativeVector* left, NativeVector* right) =>
        left->As<nint>().SequenceEqual(right->As<nint>(), EqualityComparer<nint>.Create(wasmtime_wasm_valtype_equal));

    // Calls into the guest are unchecked, so their types are checked here, once.
    private StoreItem Function(ExportLink export, string signature)
    {
        if (Resolve(export) is not { Kind: ExternKind.Function, Item: var function })
            throw Mistyped(export);
        var (actual, expected) = (wasmtime_func_type(Store.Context, function), NewFunctionType(signature));
        var matches = SameTypes(wasm_functype_params(actual), wasm_functype_params(expected))
            && SameTypes(wasm_functype_results(actual), wasm_functype_results(expected));
        wasm_functype_delete(actual);
        wasm_functype_delete(expected);
        return matches ? function : throw Mistyped(export);
    }

    private Extern Resolve(Link link)
    {
        Extern item = default;
        switch (link)
        {
            case ExportLink(var step, var name):
                return wasmtime_instance_export_get(Store.Context, _instances[step], name, (nuint)name.Length, out item)
                    ? item
                    : throw new GuestFaultException($"Its core module has no export `{Encoding.UTF8.GetString(name)}`.");
            case Preview1Link(var name):
                var module = "wasi_snapshot_preview1"u8;
                return wasmtime_linker_get(
                    _engine.Preview1Linker, Store.Context, module, (nuint)module.Length, name, (nuint)name.Length, out item)
                    ? item
                    : throw new GuestFaultException($"WASI preview 1 has no function `{Encoding.UTF8.GetString(name)}`.");
            default:
                var (signature, body) = (HostFunction)link;
                _bindings.Add(new GCHandle<Binding>(new Binding(this, body)));
                var type = NewFunctionType(signature);
                wasmtime_func_new_unchecked(Store.Context, type, &OnCall, GCHandle<Binding>.ToIntPtr(_bindings[^1]), 0, out item.Item);
                wasm_functype_delete(type);
                return item;
        }
    }

    private sealed record Binding(DirectInstance Guest, HostFunction.Handler Body);
}
