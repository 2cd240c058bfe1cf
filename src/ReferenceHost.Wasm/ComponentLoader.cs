using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using ProcessLib.ReferenceHost.Wasm;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Turns component files into programs that a node can start. It is thread-safe, and loads Wasmtime only when first used. Dispose it
/// after the nodes that run its programs.
/// </summary>
/// <param name="options">The cache, and how to link.</param>
/// <param name="limits">Bounds on a guest's memory and messages. Give the node's.</param>
/// <param name="loggerFactory">Told of slow paths and of trouble with the cache.</param>
public sealed class ComponentLoader(WasmOptions? options = null, NodeLimits? limits = null, ILoggerFactory? loggerFactory = null)
    : IDisposable
{
    // Scripts end at once and are run again, so the latest programs stay loaded even when no process uses them.
    private const int KeptPrograms = 16;

    private readonly WasmOptions _options = options ?? new();
    private readonly NodeLimits _limits = limits ?? new();
    private readonly ILogger _logger = loggerFactory?.CreateLogger("ProcessLib.ReferenceHost.WasmRuntime") ?? NullLogger.Instance;
    private readonly CompileQueue _queue = new((limits ?? new()).MaxCompiles);
    private readonly Lock _gate = new();
    private readonly List<WeakReference<Loaded>> _loaded = [];
    private readonly List<Loaded> _recent = [];
    private readonly ConditionalWeakTable<WasmProgram, Loaded> _inUse = [];
    private WasmEngine? _engine;
    private bool _disposed;

    /// <summary>Gives the folder that a process sees as <c>/tmp</c> through WASI's files, or null for none, which is the default.</summary>
    public Func<ProcessId, string?> TempFolder { get; init; } = static _ => null;

    /// <summary>Asked before a process may keep that many more bytes in its <see cref="TempFolder"/>. Defaults to no limit.</summary>
    public Func<ProcessId, long, bool> TryClaimDisk { get; init; } = static (_, _) => true;

    /// <summary>Compiles the component in a file, or takes it from the cache. One program can run as many processes.</summary>
    /// <exception cref="InvalidComponentException">It is not a component that this host can run.</exception>
    public ProcessProgram Load(string path) => Load(File.ReadAllBytes(path), path);

    /// <summary>Compiles a component, or takes it from the cache. The same bytes give the same program.</summary>
    /// <param name="wasm">The component.</param>
    /// <param name="name">What to call it in errors.</param>
    /// <exception cref="InvalidComponentException">It is not a component that this host can run.</exception>
    public ProcessProgram Load(ReadOnlyMemory<byte> wasm, string name)
    {
        var frozen = FrozenBytes.Behind(wasm);
        var loaded = Find(wasm.Span) ?? _queue.Run(name, () => Find(wasm.Span), () =>
        {
            var bytes = frozen?.Bytes ?? wasm.ToArray();
            return () =>
            {
                var program = Compile(bytes, name);
                program.Bytes = bytes;
                return Add(new Loaded(program));
            };
        });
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

    /// <summary>Frees the compiled code.</summary>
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

    // Another may have loaded the same bytes meanwhile.
    private Loaded Add(Loaded loaded)
    {
        lock (_gate)
        {
            if (Find(loaded.Bytes) is { } earlier)
                return earlier;
            _inUse.Add(loaded.Program, loaded);
            _loaded.Add(new(loaded));
            return loaded;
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

        // Versions of one program are often alike in length and in all but their last bytes.
        foreach (var candidate in candidates)
        {
            if (wasm == candidate.Bytes)
                return candidate;
        }

        foreach (var candidate in Enumerable.Reverse(candidates))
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
            var needs = GuestNeeds.Of(file, _limits) with { CodeBytes = wasm.Length >> 20 << 20 };
            var engine = Engine();
            if (_options.Linking != WasmLinking.General)
            {
                try
                {
                    var program = new DirectProgram(engine, needs, DirectPlan.Of(file, needs.Generation));
                    file.ForgetBytes();
                    return program;
                }
                catch (UnfitException unfit) when (_options.Linking == WasmLinking.Direct)
                {
                    throw new UnfitException(
                        $"it does not fit the direct path, as {unfit.Message}. " +
                        "Set WasmOptions.Linking to Automatic to try the general one.");
                }
                catch (UnfitException unfit)
                {
                    _logger.LogDebug("{Name} takes the general path, which is slower, as {Reason}.", name, unfit.Message);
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
            return _engine ??= new WasmEngine(_options, _limits, _logger, TempFolder) { TryClaimDisk = TryClaimDisk };
        }
    }

    private sealed class Loaded(WasmProgram program)
    {
        public byte[] Bytes => program.Bytes;

        /// <summary>The VFS's copy, which takes the place of ours. The VFS gives it again for as long as it is kept here.</summary>
        public FrozenBytes? Frozen
        {
            get;
            set => (field, program.Bytes) = (value, value?.Bytes ?? Bytes);
        }

        public WasmProgram Program => program;
    }
}
