using Mono.Cecil;

namespace ProcessLib.Framework.Patcher;

/// <summary>A set of assemblies that resolve references among themselves, and never to this program's own framework.</summary>
internal sealed class FrameworkFiles : IAssemblyResolver
{
    private readonly Dictionary<string, ModuleDefinition> _byName;

    public FrameworkFiles(IEnumerable<string> paths)
    {
        Modules = [.. paths.Select(path => ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = this }))];
        PrivateCopies = [.. Modules.Where(PrivateCopy.IsNeededFor)];
        foreach (var library in PrivateCopies)
            PrivateCopy.Rename(library, Modules);
        _byName = Modules.ToDictionary(module => module.Assembly.Name.Name);
    }

    public IReadOnlyList<ModuleDefinition> Modules { get; }

    public IReadOnlyList<ModuleDefinition> PrivateCopies { get; }

    /// <summary>Whether it came with machine code for the desktop, which writing it drops.</summary>
    public static bool IsPrecompiled(ModuleDefinition module) => !module.Attributes.HasFlag(ModuleAttributes.ILOnly);

    public static byte[] Write(ModuleDefinition module)
    {
        if (IsPrecompiled(module))
            (module.Attributes, module.Architecture) = (ModuleAttributes.ILOnly, TargetArchitecture.I386);

        using var bytes = new MemoryStream();
        module.Write(bytes, new WriterParameters { DeterministicMvid = true, Timestamp = 0 });
        return bytes.ToArray();
    }

    public AssemblyDefinition Resolve(AssemblyNameReference name) =>
        _byName.GetValueOrDefault(name.Name)?.Assembly ?? throw new AssemblyResolutionException(name);

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (var module in Modules)
            module.Dispose();
    }
}
