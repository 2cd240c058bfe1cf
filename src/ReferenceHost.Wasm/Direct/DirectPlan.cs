using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Where one import of a core module comes from.</summary>
internal abstract record Link;

/// <summary>An export of the module that an earlier step instantiated.</summary>
internal sealed record ExportLink(int Step, byte[] Name) : Link;

/// <summary>A function of Wasmtime's own WASI preview 1.</summary>
internal sealed record Preview1Link(byte[] Name) : Link;

/// <summary>A core function that this host implements.</summary>
/// <param name="Signature">Parameters, a colon and results: <c>i</c> is an i32, and <c>I</c> an i64.</param>
/// <param name="Body">Reads the arguments, and writes the result over the first.</param>
internal sealed record HostFunction(string Signature, HostFunction.Handler Body) : Link
{
    public delegate void Handler(DirectInstance guest, Span<RawValue> values);
}

/// <summary>The core modules to instantiate, in order, and how they link to each other and to the host.</summary>
internal sealed class DirectPlan
{
    private const string Preview1 = "wasi_snapshot_preview1";
    private const int MaxSteps = 64;
    private const int MaxLinks = 4096;

    private readonly List<Instantiation> _instances;
    private readonly WitGeneration _generation;
    private readonly CoreExport _memory;
    private CoreExport? _realloc;

    private DirectPlan(ComponentFile file, WitGeneration generation, CoreExport init, CoreExport memory, CoreExport realloc)
    {
        (_generation, _memory) = (generation, memory);
        var main = init.Instance;
        var isAdapted = memory.Instance == main && realloc.Instance == main && IsAdapted(main);
        UsesFiles = isAdapted && main.Module.Imports.Any(import => import.Name.StartsWith("path_", StringComparison.Ordinal));
        _instances = isAdapted ? [main] : [.. file.Instantiations];
        if (_instances.Count > MaxSteps || _instances.Sum(instance => instance.Module.Imports.Count) > MaxLinks)
            throw new UnfitException("it has too many core instances or imports");
        foreach (var instance in _instances)
        {
            Link Find((string Module, string Name) import) =>
                isAdapted ? ByName(import) : Resolve(instance.Import(import.Module, import.Name));
            Steps.Add((instance.Module, [.. instance.Module.Imports.Select(Find)]));
        }

        (Init, InitRealloc, Memory, Realloc) = (Export(init), Export(realloc), Export(memory), Export(_realloc ?? realloc));
        Initialize = isAdapted && main.Module.IsReactor ? Export(new CoreExport(main, "_initialize")) : null;
        Allocation = file.HasArena ? Allocation.Arena : isAdapted ? Allocation.NonEmpty : Allocation.Each;
        if (UsesFiles)
            Steps.Add(
                (
                    DirectFiles.Caller(),
                    [Memory, .. DirectFiles.Wrapped.Select(function => new Preview1Link(Encoding.UTF8.GetBytes(function.Name)))]));
        UsesPreview1 = Steps.Any(step => step.Links.Any(link => link is Preview1Link));
    }

    public List<(CoreModule Module, Link[] Links)> Steps { get; } = [];

    public ExportLink Memory { get; }

    /// <summary>Allocates the results of imports.</summary>
    public ExportLink Realloc { get; }

    /// <summary>Allocates the argument of <see cref="Init"/>.</summary>
    public ExportLink InitRealloc { get; }

    public ExportLink? Initialize { get; }

    public ExportLink Init { get; }

    public Allocation Allocation { get; }

    public bool UsesPreview1 { get; }

    /// <summary>
    /// Whether it imports WASI functions that take a path, and so gets <c>tmp</c>. The last step is then <see cref="DirectFiles.Caller"/>.
    /// </summary>
    public bool UsesFiles { get; }

    /// <exception cref="UnfitException">The component needs the general path.</exception>
    public static DirectPlan Of(ComponentFile file, WitGeneration generation) => file switch
    {
        { Obstacle: { } obstacle } => throw new UnfitException(obstacle),
        { Init: LiftedFunction { Core: CoreExport init, Options: { Memory: CoreExport memory, Realloc: CoreExport realloc } } } =>
            new DirectPlan(file, generation, init, memory, realloc),
        _ => throw new UnfitException("its `init` is not a core function with a memory and an allocator"),
    };

    /// <summary>
    /// Whether this is a preview 1 module as <c>wasm-tools component new</c> wraps it. The modules around it only adapt it to
    /// WASI 0.2, so it can run alone.
    /// </summary>
    private bool IsAdapted(Instantiation main) =>
        main.Module.Imports.Any(import => import.Module == Preview1)
        && main.Module.Imports.All(import => import.Module == Preview1 || import.Module == _generation.ImportName());

    private Link ByName((string Module, string Name) import) => import.Module == Preview1
        ? (Link?)DirectPreview1.Find(import.Name)
            ?? (Link?)(UsesFiles ? DirectFiles.Find(import.Name) : null)
            ?? new Preview1Link(Encoding.UTF8.GetBytes(import.Name))
        : Function(import.Module, import.Name);

    private HostFunction Function(string from, string name) =>
        (from == _generation.ImportName() ? DirectStandard.Find(name) : DirectWasi.Find(from, name))
        ?? throw new UnfitException($"it uses `{name}` of {from}");

    private ExportLink Export(CoreExport export) => new(_instances.IndexOf(export.Instance), Encoding.UTF8.GetBytes(export.Name));

    private Link Resolve(CoreItem item)
    {
        if (item is CoreExport export)
            return Export(export);
        if (item is ResourceDrop drop)
            return DirectWasi.Drop(drop.Resource);

        var (function, (memory, realloc)) = (LoweredFunction)item;
        var host = Function(function.Interface, function.Name);
        _realloc ??= realloc as CoreExport;
        return (memory is null || memory == _memory) && (realloc is null || realloc == _realloc)
            ? host
            : throw new UnfitException("its imports use several memories or allocators");
    }
}
