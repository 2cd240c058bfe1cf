using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A node's Wasmtime engine, with what all of its guests share.</summary>
internal sealed class WasmEngine : IDisposable
{
    /// <summary>The stack that guest code may use. It is Wasmtime's default, and so what a guest gets on Hyperdrive.</summary>
    public const int GuestStackBytes = 512 << 10;

    private readonly Lazy<NativeHandle> _preview1;
    private readonly Lazy<NativeHandle> _componentLinker;

    public WasmEngine(WasmOptions options, NodeLimits limits, ILogger logger, Func<ProcessId, string?> tempDirectory)
    {
        (Limits, TempDirectory, IsMetered) = (limits, tempDirectory, options.IsMetered);
        var version = CheckVersion();
        var config = NewConfig();
        wasmtime_config_signals_based_traps_set(config, options.TrapWithSignals);
        wasmtime_config_epoch_interruption_set(config, true);
        wasmtime_config_max_wasm_stack_set(config, GuestStackBytes);
        wasmtime_config_wasm_branch_hinting_set(config, true);
        // GuestMemory keeps the base address.
        wasmtime_config_memory_may_move_set(config, false);
        // Each of these would let a guest block where no epoch reaches it, or hold memory beside its limit.
        wasmtime_config_wasm_threads_set(config, false);
        wasmtime_config_wasm_memory64_set(config, false);
        wasmtime_config_wasm_gc_set(config, false);
        wasmtime_config_wasm_exceptions_set(config, false);
        wasmtime_config_wasm_component_model_async_set(config, false);
        // The CLR has Mach exception ports of its own.
        wasmtime_config_macos_use_mach_ports_set(config, false);
        Handle = new NativeHandle(wasm_engine_new_with_config(config), wasm_engine_delete);
        Ticker = new EpochTicker(Handle);
        if (options.TrapWithSignals)
            DivisionSignal.KeepOnThreadStack();
        Code = new CodeCache(Handle, CacheFolder.Open(options, logger), options.TrapWithSignals ? version : version + "-checked");
        _preview1 = new(CreatePreview1Linker);
        _componentLinker = new(() => GeneralLinker.Create(Handle));
    }

    public NativeHandle Handle { get; }

    public EpochTicker Ticker { get; }

    public bool IsMetered { get; }

    public CodeCache Code { get; }

    public Standby Standby { get; } = new();

    public NodeLimits Limits { get; }

    public Func<ProcessId, string?> TempDirectory { get; }

    public required Func<ProcessId, long, bool> TryClaimDisk { get; init; }

    /// <summary>Holds Wasmtime's own WASI preview 1.</summary>
    public NativeHandle Preview1Linker => _preview1.Value;

    public NativeHandle ComponentLinker => _componentLinker.Value;

    // Wasmtime counts references, so instances that are still ending keep what they use.
    public void Dispose()
    {
        Standby.Dispose();
        if (_preview1.IsValueCreated)
            _preview1.Value.Dispose();
        if (_componentLinker.IsValueCreated)
            _componentLinker.Value.Dispose();
        Code.Dispose();
        Handle.Dispose();
        Ticker.Close();
    }

    private static string CheckVersion()
    {
        var version = typeof(Wasmtime.Engine).Assembly.GetName().Version!;
        return version.Major == MajorVersion && Environment.Is64BitProcess
            ? version.ToString()
            : throw new PlatformNotSupportedException(
                $"Components need a 64-bit process and version {MajorVersion} of the Wasmtime package, but this program has {version}. " +
                "Remove its own reference to Wasmtime, or match the version.");
    }

    /// <summary>The first call into the native library.</summary>
    private static nint NewConfig()
    {
        try
        {
            return wasm_config_new();
        }
        catch (DllNotFoundException e)
        {
            throw new PlatformNotSupportedException(
                $"Components need Wasmtime's native library, which did not load on {RuntimeInformation.RuntimeIdentifier}. It comes for " +
                "Windows, macOS and Linux with glibc, on x64 and Arm64, and must be published with the program. In place of Alpine, " +
                "use a Debian or Ubuntu image.",
                e);
        }
    }

    private NativeHandle CreatePreview1Linker()
    {
        var linker = new NativeHandle(wasmtime_linker_new(Handle), wasmtime_linker_delete);
        NativeError.Check(wasmtime_linker_define_wasi(linker));
        return linker;
    }
}
