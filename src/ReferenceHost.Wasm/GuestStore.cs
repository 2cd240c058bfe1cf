using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>One instance's Wasmtime store: its limits, its WASI context, the means to stop it, and why it ended.</summary>
internal sealed unsafe class GuestStore : IDisposable
{
    // A table has a slot for each function, so a large program's may be larger. Its package is charged for the code.
    private const int UsualTableElements = 200_000;
    private const int CodeBytesForElement = 256;
    private const int MaxTables = 16;
    private const int MaxInstances = 256;

    // What .NET, its collector and Rust write.
    private static readonly string[] OutOfMemorySigns = ["OutOfMemory", "out of memory", "could not allocate", "memory allocation of"];

    private readonly WasmEngine _engine;
    private readonly GuestNeeds _needs;
    private readonly NativeHandle _store;
    private readonly StderrTail _stderr = new();
    private IProcessHost? _host;
    private CancellationTokenRegistration _onStop;
    private GCHandle<GuestStore> _self;
    private GuestClock? _clock;
    private CpuMeter? _cpu;
    private MemoryMeter? _memory;
    private bool _readsMemory;
    private long _ceiling = -1;
    private Exception? _fault;

    /// <summary>Until <see cref="Attach"/>, guest code traps as soon as it is entered.</summary>
    public GuestStore(WasmEngine engine, GuestNeeds needs)
    {
        (_engine, _needs) = (engine, needs);
        _store = new NativeHandle(wasmtime_store_new(engine.Handle, 0, 0), wasmtime_store_delete);
        _self = new GCHandle<GuestStore>(this);
        Context = wasmtime_store_context(_store);
        wasmtime_context_set_data(Context, GCHandle<GuestStore>.ToIntPtr(_self));
        SetCeiling(Limits.MaxMemoryBytes);
        wasmtime_context_set_epoch_deadline(Context, 0);
    }

    public nint Context { get; }

    public IProcessHost Host => _host ?? throw new GuestFaultException("It called the host while it was being checked.");

    public NodeLimits Limits => _engine.Limits;

    public GuestClock Clock => _clock ??= new GuestClock(Host.Time, ProcessInstance.OnThisThread?.Scheduler ?? new(), Host.Stopping);

    public Randomness Randomness => field ??= Randomness.For(Host);

    public StderrTail Stderr => _stderr;

    /// <summary>Handles to the standard streams that the guest holds, on the general path.</summary>
    public int OpenStreams { get; set; }

    /// <summary>The guest's memory, once it has one that the host can reach.</summary>
    public StoreItem? Memory { get; set; }

    /// <summary>Whether a budget or a total makes its ceiling depend on other processes.</summary>
    public bool SharesMemory => _memory?.IsShared == true;

    public bool HasFault => _fault is not null;

    public static GuestStore Of(nint context) => GCHandle<GuestStore>.FromIntPtr(wasmtime_context_get_data(context)).Target;

    /// <param name="host">The node.</param>
    /// <param name="showsMemory">Whether <see cref="Memory"/> will be all of its memory, before its code runs.</param>
    /// <exception cref="ProcessFailedException">Its package has no room for it.</exception>
    public void Attach(IProcessHost host, bool showsMemory)
    {
        _engine.Ticker.Join();
        _host = host;
        if (_engine.IsMetered && ProcessInstance.OnThisThread is { } process)
        {
            (_cpu, _memory, _readsMemory) = (new(process), new(process.Memory, _needs, Limits.MaxMemoryBytes), showsMemory);
            _memory.Start(showsMemory);
            SetCeiling(_memory.Ceiling);
        }

        // The deadline has passed already, so that the guest's first step starts the ticks.
        wasmtime_context_set_epoch_deadline(Context, 0);
        wasmtime_store_epoch_deadline_callback(_store, &OnEpoch, 0, 0);
        _onStop = host.Stopping.UnsafeRegister(static ticker => Interrupt((EpochTicker)ticker!), _engine.Ticker);
    }

    /// <inheritdoc cref="MemoryMeter.Settle"/>
    public void SettleMemory()
    {
        if (!_readsMemory || Memory is not { } memory)
            return;
        _memory!.Settle((long)wasmtime_memory_data_size(Context, memory));
        SetCeiling(_memory.Ceiling);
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
            var limit = _memory is { IsTight: true }
                ? _memory.Limit
                : $"its memory limit of {Limits.MaxMemoryBytes >> 20} MiB (NodeLimits.MaxMemoryBytes)";
            throw Abort($"It aborted without a message. A guest does so when it panics, or when it needs more than {limit}.", error);
        }

        var place = error.Functions is [] ? "" : $" It was in {string.Join(", under ", error.Functions)}.";
        throw Failure(
            Says("call stack exhausted") ? $"Stack overflow: it recursed past its {WasmEngine.GuestStackBytes >> 10} KiB of stack.{place}"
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
        _store.Dispose();
        _self.Dispose();
        _cpu?.Charge();
        if (_host is not null)
            _engine.Ticker.Leave();
    }

    [UnmanagedCallersOnly]
    private static nint OnEpoch(nint context, nint data, ulong* delta, byte* kind)
    {
        var store = Of(context);
        *delta = 1;
        try
        {
            store._host!.Stopping.ThrowIfCancellationRequested();
            if (store._cpu is not { } cpu)
                return 0;
            store.SettleMemory();

            // Sleepers wake between ticks. If each ran only up to the next, they would have to crowd the cores to get their share.
            if (cpu.OnTick())
                *delta = 2;
            store._engine.Ticker.Hurry();
            return 0;
        }
        catch (Exception fault)
        {
            store.Fail(fault);
            return wasmtime_error_new("stopped");
        }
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

    private static void Interrupt(EpochTicker ticker)
    {
        ticker.Tick();
        ticker.Hurry();
    }

    // A guest that gave up by itself has said why, if it said anything. It cannot know that a budget was the cause.
    private ProcessFailedException Abort(string cause, Exception inner) => _stderr.ToString() switch
    {
        "" => new(cause, inner),
        var text when _memory is { IsTight: true }
            && OutOfMemorySigns.Any(sign => text.Contains(sign, StringComparison.OrdinalIgnoreCase)) =>
            new($"{text}\nIts memory is bounded by {_memory.Limit}.", inner) { IsOverBudget = true },
        var text => new(text, inner),
    };

    private void SetCeiling(long bytes)
    {
        if (bytes == _ceiling)
            return;
        var elements = Math.Max(UsualTableElements, _needs.CodeBytes / CodeBytesForElement);
        wasmtime_store_limiter(_store, (_ceiling = bytes) / _needs.Memories, elements, MaxInstances, MaxTables, _needs.Memories);
    }
}
