using ProcessLib.Build.Compiling.Generics;
using ProcessLib.Build.Compiling.Ir;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build.Compiling;

/// <summary>
/// Has Mono's compiler turn IL into LLVM's language: a module for each assembly, and two for the generic instances of all.
/// </summary>
internal sealed class MonoCompiler
{
    /// <summary>An empty assembly, whose module gets the instances that the compiler finds. The runtime knows the name.</summary>
    public const string Instances = "aot-instances";

    /// <summary>Another, for those that only <see cref="InstanceFinder"/> finds.</summary>
    public const string Missed = "aot-missed";

    private const string Profile = "missed.mibc";
    private const string Delegates = "aot-delegates";

    // What it cannot compile, and every catch clause, is left to the interpreter.
    private const string Options = "no-opt,static,direct-icalls,deterministic,mattr=simd,nodebug,llvmonly,interp,asmonly";

    private readonly Workspace _workspace;
    private readonly string _folder;
    private readonly Dictionary<string, (string Hash, AssemblyFacts Facts)> _assemblies = new(StringComparer.OrdinalIgnoreCase);

    public MonoCompiler(Workspace workspace, IEnumerable<BundledFile> assemblies)
    {
        (_workspace, _folder) = (workspace, Directory.CreateDirectory(workspace.PathOf("assemblies")).FullName);
        foreach (var (name, bytes) in assemblies)
        {
            File.WriteAllBytes(Path.Combine(_folder, name), bytes);
            _assemblies[Path.GetFileNameWithoutExtension(name)] = (ContentHash.Of(bytes), AssemblyFacts.Read(Path.Combine(_folder, name))!);
        }
    }

    /// <summary>Those of the program, with the largest first.</summary>
    public List<string> Assemblies =>
        [.. _assemblies.Keys.Except([Instances, Missed]).OrderBy(name => name != TrimmedProgram.Core)
            .ThenBy(name => name, StringComparer.Ordinal)];

    // Code is inlined from the assemblies that one refers to, and is tied to their ids.
    public IrModule Compile(string assembly) =>
        Run(assembly, "dedup-skip", [],
            Libraries.Reach([assembly, TrimmedProgram.Core], References).Order(StringComparer.Ordinal).Select(Hash));

    public IrModule CompileInstances() => Run(Instances, $"dedup-include={Instances}.dll", Assemblies, Assemblies.Select(Hash));

    /// <param name="methods">The instances.</param>
    /// <param name="delegates">Only from an assembly that names a delegate does the compiler make the code that calls it.</param>
    public IrModule CompileMissed(IEnumerable<ClosedMethod> methods, IEnumerable<ClosedMethod> delegates)
    {
        string[] lists = [InstanceList.Write(Path.Combine(_folder, Profile), methods),
            InstanceList.Write(Path.Combine(_folder, Delegates + ".dll"), delegates)];
        return Run(Missed, $"dedup-include={Missed}.dll,mibc-profile={Profile}", [Delegates], [.. lists, .. Assemblies.Select(Hash)]);
    }

    private IrModule Run(string name, string mode, IEnumerable<string> before, IEnumerable<string> inputs)
    {
        var tag = IrModule.TagOf(name);
        var bitcode = _workspace.Cache.Get([name, Options, .. inputs], output =>
        {
            // Paths are relative, since a comma in one would end the option.
            (_workspace.Mono.Compiler with { Variables = [("MONO_PATH", ".")] })
                .Run(_folder,
                    ["--llvm", $"--aot={Options},{mode},llvm-outfile={tag}.bc", .. before.Append(name).Select(file => $"./{file}.dll")]);
            File.Move(Path.Combine(_folder, tag + ".bc"), output);
        });

        var text = _workspace.PathOf(tag + ".ll");
        _workspace.Llvm.Clang.Run(
            _workspace.Folder,
            "--target=wasm32-unknown-emscripten", "-w", "-S", "-emit-llvm", "-Xclang", "-disable-llvm-passes", "-x", "ir", bitcode, "-o",
                text);
        return new IrModule(name, _workspace.Own(new TextFile(text)));
    }

    private string Hash(string name) => _assemblies.GetValueOrDefault(name).Hash ?? "";

    private IEnumerable<string> References(string name) => _assemblies.TryGetValue(name, out var found) ? found.Facts.References : [];
}
