using Mono.Cecil;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>The assemblies that are being compiled, which refer to no others. Only one thread may use it at a time.</summary>
internal sealed class TrimmedProgram : IAssemblyResolver
{
    public const string Core = "System.Private.CoreLib";

    public TrimmedProgram(IEnumerable<BundledFile> files)
    {
        foreach (var (name, bytes) in files)
            Modules[Path.GetFileNameWithoutExtension(name)] =
                ModuleDefinition.ReadModule(new MemoryStream(bytes), new() { AssemblyResolver = this });
        Types = new(Modules[Core]);
    }

    public OrderedDictionary<string, ModuleDefinition> Modules { get; } = new(StringComparer.OrdinalIgnoreCase);

    public ClosedTypes Types { get; }

    public AssemblyDefinition Resolve(AssemblyNameReference name) =>
        Modules.GetValueOrDefault(name.Name)?.Assembly ?? throw new AssemblyResolutionException(name);

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (var module in Modules.Values)
            module.Dispose();
    }
}
