using System.CommandLine;
using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>The options of every command that builds.</summary>
internal sealed partial class BuildFlags(Command command)
{
    private readonly Option<bool> _noUi = command.Option<bool>("--no-ui", null, "Do not build the UI");
    private readonly Option<string[]> _dependencies = command.Option<string[]>(
        "--local-dependency",
        "-l",
        "The folder of a package that this one depends on; repeatable",
        "DIR");
    private readonly Option<string[]> _extras = command.Option<string[]>(
        "--add-to-api",
        "-a",
        "A file or folder to add to api.zip; repeatable",
        "PATH");
    private readonly Option<bool> _skipInstall = command.Option<bool>("--skip-deps-check", "-s", "Do not run npm install for the UI");
    private readonly Option<string> _features = command
        .Option<string>("--features", null, "Names to define in the processes: a,my-b gives #if A and #if MY_B", "LIST")
        .ParsedBy(text => FeatureList().IsMatch(text) ? text : null, "names with commas between");

    private readonly Option<string> _configuration = command
        .Option<string>("--configuration", null, "MSBuild's configuration [default: Release, or Debug in process]", "NAME")
        .ParsedBy(text => text.Length > 0 && text.All(char.IsAsciiLetterOrDigit) ? text : null, "a name such as Debug");

    private readonly Option<bool> _compile = command.Option<bool>("--compile", null, "Compile ahead of time, for speed; needs LLVM");
    private readonly Option<bool> _verbose = command.Option<bool>("--verbose", "-v", "Show the output of MSBuild and npm");

    public BuildSettings Read(ParseResult line)
    {
        var settings = new BuildSettings
        {
            BuildsUi = !line.GetValue(_noUi),
            LocalDependencies = Paths(line, _dependencies),
            ApiExtras = Paths(line, _extras),
            SkipsNpmInstall = line.GetValue(_skipInstall),
            Features = line.GetValue(_features)?.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) ?? [],
            Compiles = line.GetValue(_compile),
            Verbose = line.GetValue(_verbose),
        };
        return line.GetValue(_configuration) is { } configuration ? settings with { Configuration = configuration } : settings;
    }

    private static string[] Paths(ParseResult line, Option<string[]> option) =>
        (line.GetValue(option) ?? []) is var paths && paths.Contains("")
            ? throw new KitException($"{option.Name} takes a path, and one is empty.")
            : paths;

    [GeneratedRegex("^[, ]*([A-Za-z_][A-Za-z0-9_-]*([, ]+|$))*$")]
    private static partial Regex FeatureList();
}
