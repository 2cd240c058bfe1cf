using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using ProcessLib.ReferenceHost.Wasm;

namespace ProcessLib.ReferenceHost;

/// <summary>Turns a node's component files into programs. It is thread-safe, and loads Wasmtime only when first used.</summary>
/// <param name="options">The cache and the path.</param>
/// <param name="limits">Bounds on a guest's memory and messages.</param>
/// <param name="logger">Told of slow paths and of trouble with the cache.</param>
/// <param name="tempDirectory">Gives the folder that a process may use through WASI, or null for none.</param>
internal sealed class WasmRuntime(
    WasmOptions options, NodeLimits limits, ILogger logger, Func<ProcessId, string?> tempDirectory) : IDisposable
{
    // Scripts end at once and are run again, so the latest programs stay loaded even when no process uses them.
    private const int KeptPrograms = 16;

    private readonly Lock _gate = new();
    private readonly List<WeakReference<Loaded>> _loaded = [];
    private readonly List<Loaded> _recent = [];
    private readonly ConditionalWeakTable<WasmProgram, Loaded> _inUse = [];
    private WasmEngine? _engine;
    private bool _disposed;

    /// <summary>Asked before a process's folder may keep more bytes.</summary>
    public Func<ProcessId, long, bool> TryClaimDisk { get; init; } = static (_, _) => true;

    /// <summary>Validates, compiles and link-checks a component. The same bytes give the same program.</summary>
    /// <exception cref="InvalidComponentException">The bytes are not a component that this host can run.</exception>
    public ProcessProgram Load(ReadOnlyMemory<byte> wasm, string name)
    {
        var frozen = FrozenBytes.Behind(wasm);
        var loaded = Find(wasm.Span);
        if (loaded is null)
        {
            var bytes = frozen?.Bytes ?? wasm.ToArray();
            loaded = new Loaded(bytes, Compile(bytes, name));
            _inUse.Add(loaded.Program, loaded);
            lock (_gate)
                _loaded.Add(new(loaded));
        }

        lock (_gate)
        {
            loaded.Frozen ??= frozen;
            _recent.Remove(loaded);
            _recent.Add(loaded);
            if (_recent.Count > KeptPrograms)
                _recent.RemoveAt(0);
        }

        return loaded.Program;
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _loaded.Clear();
            _recent.Clear();
            _engine?.Dispose();
        }
    }

    // Comparing the bytes is ten times as fast as hashing them, and cannot collide. For the very same memory it costs nothing.
    private Loaded? Find(ReadOnlySpan<byte> wasm)
    {
        List<Loaded> candidates = [];
        lock (_gate)
        {
            _loaded.RemoveAll(entry => !entry.TryGetTarget(out _));
            foreach (var entry in _loaded)
            {
                if (entry.TryGetTarget(out var loaded) && loaded.Bytes.Length == wasm.Length)
                    candidates.Add(loaded);
            }
        }

        foreach (var candidate in candidates)
        {
            if (wasm.SequenceEqual(candidate.Bytes))
                return candidate;
        }

        return null;
    }

    private WasmProgram Compile(byte[] wasm, string name)
    {
        try
        {
            var file = ComponentFile.Parse(wasm);
            var needs = GuestNeeds.Of(file, limits);
            var engine = Engine();
            if (options.Linking != WasmLinking.General)
            {
                try
                {
                    return new DirectProgram(engine, needs, DirectPlan.Of(file, needs.Generation));
                }
                catch (UnfitException unfit) when (options.Linking == WasmLinking.Direct)
                {
                    throw new UnfitException(
                        $"it does not fit the direct path, as {unfit.Message}. Set WasmOptions.Path to Automatic to try the general one.");
                }
                catch (UnfitException unfit)
                {
                    logger.LogDebug("{Name} takes the general path, which is slower, as {Reason}.", name, unfit.Message);
                }
            }

            return new GeneralProgram(engine, needs, wasm);
        }
        catch (UnfitException unfit)
        {
            throw new InvalidComponentException($"Cannot load {name}: {unfit.Message}");
        }
    }

    private WasmEngine Engine()
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _engine ??= new WasmEngine(options, limits, logger, tempDirectory) { TryClaimDisk = TryClaimDisk };
        }
    }

    private sealed class Loaded(byte[] bytes, WasmProgram program)
    {
        public byte[] Bytes { get; private set; } = bytes;

        /// <summary>The VFS's copy, which takes the place of ours. The VFS gives it again for as long as it is kept here.</summary>
        public FrozenBytes? Frozen
        {
            get;
            set => (field, Bytes) = (value, value?.Bytes ?? Bytes);
        }

        public WasmProgram Program => program;
    }
}
