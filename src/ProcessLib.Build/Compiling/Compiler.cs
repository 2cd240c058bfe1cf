using System.Diagnostics;
using ProcessLib.Build.Compiling.Generics;
using ProcessLib.Build.Compiling.Ir;
using ProcessLib.Build.Glue;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build.Compiling;

/// <summary>Compiles a trimmed program, and links it into a runtime of its own. docs/compiling.md describes the steps.</summary>
internal sealed class Compiler(Workspace workspace, Contents contents, Libraries libraries)
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(10);

    // The second is how Emscripten's try works, and Cranelift does better without the last.
    private static readonly string[] Optimized = ["-O2", "-mllvm", "-enable-emscripten-cxx-exceptions", "-mllvm", "-disable-lsr"];

    private static readonly string[] Plain = ["-O0"];

    private static readonly string[] VectorTypes =
        ["Vector`1", "Vector64`1", "Vector128`1", "Vector256`1", "Vector512`1", "Vector2", "Vector3", "Vector4"];

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _reporting = new();
    private TimeSpan _reported;
    private int _compiledParts;

    /// <summary>The runtime finds a module by its assembly, so the two modules of instances need one each.</summary>
    public static Contents WithInstanceAssemblies(Contents contents) => contents with
    {
        Assemblies = [.. contents.Assemblies, EmptyAssembly.Named(MonoCompiler.Instances), EmptyAssembly.Named(MonoCompiler.Missed)],
    };

    /// <exception cref="BuildException">A tool failed, or the program has something that we did not foresee.</exception>
    public RuntimeModule Compile()
    {
        try
        {
            return CompileAndLink();
        }
        catch (Exception e) when (e is not (BuildException or IOException or UnauthorizedAccessException))
        {
            throw Tool.CouldNotCompile(e.ToString());
        }
    }

    private RuntimeModule CompileAndLink()
    {
        var (modules, native, plainStructs) = Translate();
        var objects = Optimize(modules, new Rewriter(plainStructs, libraries.ReadStack));
        Report($"linking, with {_compiledParts} of {objects.Count - 1} parts new");
        var linked = Linker.Link(workspace, contents, [.. objects, .. native]);
        var methods = modules.SelectMany(module => module.Functions.Values).Where(function => function.IsMethod)
            .ToDictionary(method => method.Symbol.Trim('@', '"'));
        Parallel.ForEach(linked.Functions.Where(function => !methods.ContainsKey(function.Name)), Casts.Saturate);
        Unwinding.Add(linked, methods.ContainsKey);
        foreach (var function in linked.Functions)
        {
            function.IsRare = Shortcuts.IsRare(function.Name) || function.Name == Shortcuts.Allocate[1..];

            // A host can then say where the stack overflowed.
            if (methods.GetValueOrDefault(function.Name) is { DeclaredIn: { } assembly } method && libraries.IsBuiltHere(assembly))
                function.ShownName = method.Title;
        }

        workspace.Cache.Trim();
        var runtime = new RuntimeModule(linked, isCompiled: true);
        Report("taking the snapshot");
        return runtime;
    }

    /// <returns>Mono's code, and the object files of the C that goes with it.</returns>
    private (List<IrModule> Modules, List<string> Native, PlainStructs PlainStructs) Translate()
    {
        using var program = new TrimmedProgram(contents.Assemblies);
        var (mono, finder) = (new MonoCompiler(workspace, contents.Assemblies), new InstanceFinder(program.Types));
        Report($"translating {mono.Assemblies.Count} assemblies");
        var (modules, native, reached) = (new IrModule[mono.Assemblies.Count + 1], new List<string>(), new List<ClosedMethod>());
        Run("translating", [
            () => modules[0] = mono.CompileInstances(),
            () => reached = finder.Find(program.Modules.Values),
            .. mono.Assemblies.Select((assembly, index) => (Action)(() => modules[index + 1] = mono.Compile(assembly))),
            () => native = new NativeParts(workspace, contents).Compile(),
        ]);

        if (!finder.IsComplete)
            Report("it could have too many generic instances, so the least likely are left to the interpreter");
        var compiled = new CompiledMethods(program);
        Array.ForEach(modules, compiled.Add);
        var lacking = reached.FindAll(compiled.Lacks);
        Report($"translating {lacking.Count:N0} more generic instances");
        var missed = mono.CompileMissed(lacking, finder.Delegates);
        compiled.Add(missed);
        compiled.ResolveCalls();
        compiled.DropUnused(reached, keepsVectors: VectorTypes.Any(libraries.Mention));
        return ([.. modules, missed], native, new(program));
    }

    // The tables come first, so that each module's methods have one range of the function table, as the runtime expects.
    private List<string> Optimize(List<IrModule> modules, Rewriter rewriter)
    {
        List<(Func<IrWriter> Write, string[] Options)> jobs =
        [
            .. modules.Select(module => ((Func<IrWriter>)(() => Tables.Of(module)), Plain)),
            (() => Tables.Registration(modules), Plain),
            .. modules.SelectMany(Part.Of).Select(part => ((Func<IrWriter>)(() => rewriter.Write(part)), Optimized)),
        ];
        var methods = modules.Sum(module => module.Functions.Values.Count(one => one is { IsMethod: true, IsDropped: false }));
        Report($"optimizing {methods:N0} methods");
        var results = new (string File, OrderedDictionary<Place, string> Places)[jobs.Count];
        Run("optimizing", [.. jobs.Select((job, index) => (Action)(() =>
        {
            var writer = job.Write();
            results[index] = (Compile(writer.ToString(), job.Options), writer.Places);
        }))]);

        File.WriteAllBytes(workspace.PathOf("places.o"), Tables.Object(modules, results.SelectMany(result => result.Places)));
        return [.. results.Select(result => result.File), "places.o"];
    }

    private void Run(string step, IReadOnlyList<Action> jobs)
    {
        var done = 0;
        Workspace.OnAllCores([.. jobs.Select(job => (Action)(() =>
        {
            job();
            lock (_reporting)
            {
                if (++done < jobs.Count && _clock.Elapsed - _reported > ReportEvery)
                    Report($"{step}, {100 * done / jobs.Count}% done");
            }
        }))]);
    }

    private string Compile(string text, string[] options) => workspace.Cache.Get([text, .. options], output =>
    {
        var source = workspace.PathOf($"part-{Interlocked.Increment(ref _compiledParts)}.ll");
        File.WriteAllText(source, text);
        workspace.Llvm.Compile(workspace.Folder, source, output, options);
        File.Delete(source);
    });

    private void Report(string step)
    {
        _reported = _clock.Elapsed;
        Console.WriteLine($"Compiling {contents.Program} ({_reported.TotalSeconds:0} s): {step}.");
    }
}
