using System.Reflection;

namespace ProcessLib.Build.Trimming;

/// <summary>Runs ILLink on a plain <c>net10.0</c> program, against the framework as it is built for Wasm.</summary>
internal sealed class Trimmer(BuildRequest request, string output)
{
    public string Fingerprint() =>
        ContentHash.Of([
            .. Arguments(),
            .. request.References.Append(request.Program).Concat(request.Descriptors).Select(ContentHash.OfFile),
        ]);

    public void Run()
    {
        if (Directory.Exists(output))
            Directory.Delete(output, recursive: true);

        // In this process it runs with our settings for the JIT and the GC, which suit a short life. It prints its own errors.
        var main = Assembly.LoadFrom(Installation.Trimmer).EntryPoint!;
        if (main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Arguments().ToArray()], null) is not 0)
        {
            throw new BuildException(
                BuildError.Trimming,
                $"{request.ProgramName} could not be trimmed; the errors above say why. A process can use only the base class library " +
                "and packages that are pure .NET, not ASP.NET Core or desktop frameworks.");
        }
    }

    private List<string> Arguments()
    {
        List<string> arguments =
        [
            "-a", request.Program, "EntryPoint",
            "-x", Path.Combine(AppContext.BaseDirectory, "GuestRoots.xml"),
            "-d", Installation.Framework,
            "-out", output,
            "--trim-mode", "link",
            "--action", "link",
            "--deterministic",
            "--skip-unresolved", "false",

            // One warning for each library that may not survive trimming, and every warning for the program itself.
            "--singlewarn",
            "--singlewarn-", request.ProgramName,

            // Says that a suppression in the framework was not needed.
            "--nowarn", "IL2121",
        ];
        arguments.AddRange(request.References.SelectMany(path => (string[])["-reference", path]));
        arguments.AddRange(request.Roots.SelectMany(name => (string[])["-a", name, "all"]));
        arguments.AddRange(request.Descriptors.SelectMany(path => (string[])["-x", path]));
        arguments.AddRange(request.NoWarn.SelectMany(codes => (string[])["--nowarn", codes]));
        arguments.AddRange(FeatureSwitches.All.SelectMany(feature => (string[])["--feature", feature.Name, feature.Value]));
        return arguments;
    }
}
