using System.Reflection;

namespace ProcessLib.Build.Trimming;

/// <summary>Runs ILLink on a plain <c>net10.0</c> program, against the framework as it is built for Wasm.</summary>
internal sealed class Trimmer(BuildRequest request, Libraries libraries, FeatureSwitches switches, string output)
{
    private IEnumerable<string> Inputs => request.References.Append(request.Program);

    public string Fingerprint() =>
        ContentHash.Of([
            .. Arguments(),
            .. Inputs.Concat(Inputs.Select(path => Path.ChangeExtension(path, "pdb")).Where(File.Exists))
                .Concat(request.Descriptors)
                .Select(ContentHash.OfFile),
        ]);

    public void Run()
    {
        if (Directory.Exists(output))
            Directory.Delete(output, recursive: true);

        // In this process it runs with our settings for the JIT and the GC, which suit a short life. It prints its own errors.
        var main = Assembly.LoadFrom(Installation.Trimmer).EntryPoint!;
        if (main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Arguments().ToArray()], null) is not 0)
            throw new BuildException(BuildError.Trimming, $"{request.ProgramName} could not be trimmed; the errors above say why.");
        CheckReferences();
    }

    /// <summary>Libraries often name optional assemblies, so the trimmer lets a missing one pass. The program itself may not.</summary>
    private void CheckReferences()
    {
        var missing = AssemblyFacts.Read(Path.Combine(output, Path.GetFileName(request.Program)))!.References
            .Where(name => !Installation.HasAssembly(name))
            .Except(request.References.Select(Path.GetFileNameWithoutExtension), StringComparer.OrdinalIgnoreCase)
            .ToList();
        if (missing.Count > 0)
        {
            throw new BuildException(
                BuildError.Trimming,
                $"{request.ProgramName} uses {string.Join(", ", missing)}, which a component lacks. A process can use the base class " +
                "library and packages that are pure .NET, but not the frameworks of ASP.NET Core or the desktop. For routes, use " +
                "ProcessLib.Http; for Microsoft.Extensions, reference its packages.");
        }
    }

    // By name, because a step's type cannot load before the trimmer has.
    private static string Step(string name) => $"{typeof(Trimmer).Namespace}.{name},{typeof(Trimmer).Assembly.Location}";

    private IEnumerable<string> ForCompiling()
    {
        string[] steps =
        [
            nameof(EmptyFinallyStep), nameof(ExactInstanceStep), nameof(ComparerStep), nameof(CastStep), nameof(LockStep),
            .. switches.HasLineNumbers ? [nameof(StatementStep)] : (string[])[],
        ];
        return steps.SelectMany(name => (string[])["--custom-step", "-OutputStep:" + Step(name)])
            .Concat(["-x", Path.Combine(AppContext.BaseDirectory, "CompilerRoots.xml")]);
    }

    private List<string> Arguments()
    {
        List<string> arguments =
        [
            "-a", request.Program, "EntryPoint",
            "-x", Path.Combine(AppContext.BaseDirectory, "GuestRoots.xml"),
            "-d", Installation.Framework,
            "-out", output,
            "--trim-mode", request.TrimMode is "copy" or "copyused" ? "copy" : "link",
            "--action", "link",
            "--deterministic",
            "--custom-data", $"{Steps.LibrariesKey}={string.Join('/', libraries.Names)}",
            "--custom-data", $"{Steps.BuiltHereKey}={string.Join('/', libraries.Names.Where(libraries.IsBuiltHere))}",
            "--custom-step", "-MarkStep:" + Step(nameof(CoreLibraryStep)),
            "--custom-step", "-MarkStep:" + Step(nameof(FilterStep)),
            "--custom-step", "-MarkStep:" + Step(nameof(CallbackStep)),
            "--custom-step", "-MarkStep:" + Step(nameof(SourcePathStep)),
            "--custom-step", Step(nameof(OverloadStep)),
            "--custom-step", "+OutputStep:" + Step(nameof(SymbolStep)),
            "--skip-unresolved", "true",
            "-b", "true",

            // Says that a suppression in the framework was not needed.
            "--nowarn", "IL2121",
        ];
        arguments.AddRange(libraries.TrimsAll

            // One warning for each library that may not survive trimming, and every warning for the program itself.
            ? ["--singlewarn", "--singlewarn-", request.ProgramName]
            : ["--notrimwarn", "--custom-step", Step(nameof(ReflectionStep))]);
        arguments.AddRange(request.IsCompiled ? ForCompiling() : []);
        arguments.AddRange(request.References.SelectMany(path => (string[])["-reference", path]));
        arguments.AddRange(libraries.Whole.SelectMany(whole => (string[])["--action", "copy", whole.Name, "-a", whole.Path, "all"]));
        arguments.AddRange(request.Roots.SelectMany(name => (string[])["-a", name, "all"]));
        arguments.AddRange(request.Descriptors.SelectMany(path => (string[])["-x", path]));
        arguments.AddRange(request.NoWarn.SelectMany(codes => (string[])["--nowarn", codes]));
        arguments.AddRange(switches.ForTrimmer.SelectMany(feature => (string[])["--feature", feature.Name, feature.Value]));
        return arguments;
    }
}
