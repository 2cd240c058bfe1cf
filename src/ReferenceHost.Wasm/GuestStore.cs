using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>One instance's Wasmtime store: its limits, its WASI context, the means to stop it, and why it ended.</summary>
internal sealed unsafe class GuestStore : IDisposable
{
    private const int MaxTableElements = 200_000;
    private const int MaxTables = 16;
    private const int MaxInstances = 256;

    private readonly WasmEngine _engine;
    private readonly NativeHandle _store;
    private readonly StderrTail _stderr = new();
    private IProcessHost? _host;
    private CancellationTokenRegistration _onStop;
    private GCHandle<GuestStore> _self;
    private GuestClock? _clock;
    private Timer? _interrupter;
    private Exception? _fault;

    /// <summary>Until <see cref="Attach"/>, guest code traps as soon as it is entered.</summary>
    public GuestStore(WasmEngine engine, GuestNeeds needs)
    {
        _engine = engine;
        _store = new NativeHandle(wasmtime_store_new(engine.Handle, 0, 0), wasmtime_store_delete);
        _self = new GCHandle<GuestStore>(this);
        Context = wasmtime_store_context(_store);
        wasmtime_context_set_data(Context, GCHandle<GuestStore>.ToIntPtr(_self));
        wasmtime_store_limiter(_store, Limits.MaxMemoryBytes / needs.Memories, MaxTableElements, MaxInstances, MaxTables, needs.Memories);
        wasmtime_context_set_epoch_deadline(Context, 0);
    }

    public nint Context { get; }

    public IProcessHost Host => _host ?? throw new GuestFaultException("It called the host while it was being checked.");

    public NodeLimits Limits => _engine.Limits;

    public GuestClock Clock => _clock ??= new GuestClock(Host.Time, ProcessInstance.OnThisThread?.Scheduler ?? new(), Host.Stopping);

    public Randomness Randomness => field ??= ProcessInstance.OnThisThread?.Randomness ?? new();

    public StderrTail Stderr => _stderr;

    /// <summary>Handles to the standard streams that the guest holds, on the general path.</summary>
    public int OpenStreams { get; set; }

    public bool HasFault => _fault is not null;

    public static GuestStore Of(nint context) => GCHandle<GuestStore>.FromIntPtr(wasmtime_context_get_data(context)).Target;

    public void Attach(IProcessHost host)
    {
        _host = host;
        wasmtime_context_set_epoch_deadline(Context, 1);
        wasmtime_store_epoch_deadline_callback(_store, &OnEpoch, 0, 0);
        _onStop = host.Stopping.UnsafeRegister(static store => ((GuestStore)store!).StartInterrupting(), this);
    }

    /// <summary>Keeps an exception that must not cross native frames, to be thrown once the guest has unwound.</summary>
    public void Fail(Exception fault) => _fault ??= fault;

    /// <summary>Sets up Wasmtime's own WASI: no arguments, no network, stdout discarded (WIT-3), and perhaps <c>tmp</c> (VFS-56).</summary>
    public void EnableWasi(bool withFiles)
    {
        var temp = withFiles && _host is not null ? _engine.TempDirectory(_host.Our().Process) : null;
        var config = wasi_config_new();
        // Wasmtime may write from a thread of its own after the store is gone, so it frees this handle itself.
        wasi_config_set_stderr_custom(config, &OnStderr, GCHandle<StderrTail>.ToIntPtr(new(_stderr)), &FreeStderr);
        if (temp is not null)
        {
            if (!wasi_config_preopen_dir(config, temp, "/tmp", true))
            {
                wasi_config_delete(config);
                throw new IOException($"Cannot open {temp} as the process's temporary folder. Check that it exists and can be read.");
            }

            fixed (byte* name = "TEMP_DIR\0"u8, value = "/tmp\0"u8)
            {
                var (names, values) = ((nint)name, (nint)value);
                wasi_config_set_env(config, 1, &names, &values);
            }
        }

        NativeError.Check(wasmtime_context_set_wasi(Context, config));
    }

    /// <summary>Whether the guest's package has room for this much more in <c>tmp</c>, which is then counted.</summary>
    public bool TryClaimDisk(long bytes) => _engine.TryClaimDisk(Host.Our().Process, bytes);

    /// <summary>Throws what ended the guest, or returns if it exited with success.</summary>
    public void Conclude(NativeError error)
    {
        switch (_fault)
        {
            case GuestExitException { IsSuccess: true }:
                return;
            case GuestExitException exit:
                throw Abort(exit.Message, exit);
            case GuestFaultException fault:
                throw Failure(fault.Message, fault);
            case NativeError nested:
                // The guest's allocator trapped under a host function.
                error = nested;
                break;
            case not null:
                ExceptionDispatchInfo.Throw(_fault);
                break;
        }

        bool Says(string text) => error.Message.Contains(text, StringComparison.Ordinal);
        if (Says("`unreachable`"))
        {
            throw Abort(
                "It aborted without a message. A guest does so when it panics, or when it needs more than its memory limit of " +
                $"{Limits.MaxMemoryBytes >> 20} MiB (NodeLimits.MaxMemoryBytes).",
                error);
        }

        throw Failure(
            Says("call stack exhausted") ? $"Stack overflow: it recursed past its {WasmEngine.GuestStackBytes >> 10} KiB of stack."
            : Says("out of bounds") || Says("out-of-bounds") || Says("aligned") || Says("beyond end of memory")
                ? $"It used a bad pointer: {error.Message}."
            : Says("fuel") ? GeneralValues.TooLarge
            : $"It trapped: {error.Message}.",
            error);
    }

    /// <summary>The report for a cause that the guest cannot have known, and so follows its stderr.</summary>
    public ProcessFailedException Failure(string cause, Exception inner) =>
        new(_stderr.ToString() is { Length: > 0 } text ? text + "\n" + cause : cause, inner);

    public void Dispose()
    {
        _onStop.Dispose();
        _interrupter?.Dispose();
        _store.Dispose();
        _self.Dispose();
    }

    [UnmanagedCallersOnly]
    private static nint OnEpoch(nint context, nint data, ulong* delta, byte* kind)
    {
        // The epoch belongs to the engine, so another process's kill comes here too.
        var store = Of(context);
        var stopping = store._host!.Stopping;
        *delta = 1;
        if (!stopping.IsCancellationRequested)
            return 0;
        store.Fail(new OperationCanceledException(stopping));
        return wasmtime_error_new("killed");
    }

    [UnmanagedCallersOnly]
    private static nint OnStderr(nint tail, byte* bytes, nuint length)
    {
        var kept = Math.Min(length, StderrTail.Capacity);
        GCHandle<StderrTail>.FromIntPtr(tail).Target.Write(new ReadOnlySpan<byte>(bytes + (length - kept), (int)kept));
        return (nint)length;
    }

    [UnmanagedCallersOnly]
    private static void FreeStderr(nint tail) => GCHandle<StderrTail>.FromIntPtr(tail).Dispose();

    // A guest that gave up by itself has said why, if it said anything.
    private ProcessFailedException Abort(string cause, Exception inner) =>
        new(_stderr.ToString() is { Length: > 0 } text ? text : cause, inner);

    // One tick can fall between a guest's check for a kill and the setting of its next deadline, so ticks go on until it ends.
    private void StartInterrupting()
    {
        Interrupt();
        _interrupter = new Timer(static store => ((GuestStore)store!).Interrupt(), this, 20, 20);
    }

    private void Interrupt()
    {
        try
        {
            wasmtime_engine_increment_epoch(_engine.Handle);
        }
        catch (ObjectDisposedException)
        {
            // The node has stopped, and has given up waiting for this guest.
        }
    }
}
