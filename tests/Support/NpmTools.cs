using System.Runtime.InteropServices;
using System.Text.Json;

namespace ProcessLib.TestSupport;

/// <summary>
/// One set of npm packages, installed on first use. A set is a folder of <c>tests/npm</c> with a <c>package.json</c>, and a lock file
/// made by <c>npm install --package-lock-only --omit-lockfile-registry-resolved</c>.
/// </summary>
public sealed class NpmTools
{
    private static readonly string[] Manifests = ["package.json", "package-lock.json"];

    private readonly string _node;

    private NpmTools(string folder, string node) => (Folder, _node) = (folder, node);

    /// <summary>The shared folder that holds <c>node_modules</c>. Its name changes with the lock file. Write nothing there.</summary>
    public string Folder { get; }

    /// <summary>Installs a set if need be. Without Node.js and npm the test is skipped, or fails when <c>CI=true</c>.</summary>
    public static async Task<NpmTools> GetAsync(string set)
    {
        if (Prerequisite.FindProgram("node") is not { } node || Prerequisite.FindProgram("npm") is not { } npm)
            throw Prerequisite.MissingTool($"The npm tools '{set}' need Node.js 20 or later, with npm, on the PATH.");

        var sources = Array.ConvertAll(Manifests, name => Repository.PathOf($"tests/npm/{set}/{name}"));
        var folder =
            await SharedCache.GetAsync("npm-" + set, [RuntimeInformation.RuntimeIdentifier, .. sources.Select(File.ReadAllText)], folder =>
        {
            foreach (var source in sources)
                File.Copy(source, Path.Combine(folder, Path.GetFileName(source)));
            var install = new Command(npm, "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline");
            return (install with { WorkingDirectory = folder, Timeout = TimeSpan.FromMinutes(10) }).OutputAsync();
        });
        return new NpmTools(folder, node);
    }

    /// <summary>Node.js, with the set's packages within reach of <c>require</c>. For <c>import</c>, see <see cref="LinkInto"/>.</summary>
    public Command Node(params string[] arguments) =>
        new(_node, arguments) { Environment = { ["NODE_PATH"] = Path.Combine(Folder, "node_modules") } };

    /// <summary>A package's JavaScript command, such as <c>jco</c> of <c>@bytecodealliance/jco</c>.</summary>
    public Command Tool(string package, string command, params string[] arguments)
    {
        var home = Path.Combine(Folder, "node_modules", package);
        using var manifest = JsonDocument.Parse(File.ReadAllText(Path.Combine(home, "package.json")));
        var bin = manifest.RootElement.GetProperty("bin");
        return Node(
            [Path.Combine(home, (bin.ValueKind == JsonValueKind.String ? bin : bin.GetProperty(command)).GetString()!), .. arguments]);
    }

    /// <summary>Links <c>node_modules</c> into a folder, so that modules there can import the set's packages.</summary>
    public void LinkInto(string folder) =>
        Directory.CreateSymbolicLink(Path.Combine(folder, "node_modules"), Path.Combine(Folder, "node_modules"));
}
