using ProcessLib.Build.Compiling;
using ProcessLib.Build.Glue;
using ProcessLib.Build.Snapshots;
using ProcessLib.Build.Trimming;

namespace ProcessLib.Build;

/// <summary>Trims a program, boots it into a snapshot and wraps that as a component, skipping the steps whose input is unchanged.</summary>
internal static class ComponentBuilder
{
    /// <returns>A line for the build's log.</returns>
    public static string Build(BuildRequest request)
    {
        // What is missing is said before any work is done.
        var llvm = request.IsCompiled ? Toolchain.Find(request) : null;
        Installation.LoadCecil();
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(request.Output)!).FullName;
        var trimmed = Path.Combine(folder, "trimmed");
        var libraries = new Libraries(request);
        var switches = new FeatureSwitches(request, libraries);
        var trimmer = new Trimmer(request, libraries, switches, trimmed);
        var didTrim = Step(Path.Combine(folder, "trim.hash"), trimmer.Fingerprint(), Directory.Exists(trimmed), trimmer.Run);

        var contents = Contents.Gather(request, libraries, switches, trimmed);
        var fingerprint = contents.Fingerprint() + llvm?.Version;
        var didSnapshot = Step(Path.Combine(folder, "snapshot.hash"), fingerprint, File.Exists(request.Output), () =>
        {
            using var workspace = llvm is null ? null : new Workspace(request, llvm, folder);
            contents = workspace is null ? contents : Compiler.WithInstanceAssemblies(contents);
            var runtime = workspace is null ? Interpreter.Load(contents) : new Compiler(workspace, contents, libraries).Compile();
            var glue = new GlueModules(runtime);
            File.WriteAllBytes(request.Output, glue.Wrap(Snapshot.Take(runtime, glue, contents)));
        });

        return $"Component of {request.ProgramName}: trimming {(didTrim ? "done" : "skipped")}, " +
            $"snapshot {(didSnapshot ? "taken" : "kept")}.";
    }

    private static bool Step(string stamp, string fingerprint, bool hasOutput, Action run)
    {
        fingerprint = Installation.Version + " " + fingerprint;
        if (hasOutput && File.Exists(stamp) && File.ReadAllText(stamp) == fingerprint)
            return false;

        // A step that is cut short must not look finished.
        File.Delete(stamp);
        run();
        File.WriteAllText(stamp, fingerprint);
        return true;
    }
}
