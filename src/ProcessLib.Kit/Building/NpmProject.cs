using System.Text.Json;

namespace ProcessLib.Kit;

/// <summary>A folder with a <c>package.json</c>.</summary>
internal sealed class NpmProject
{
    private readonly string _manifest;
    private readonly JsonElement _root;
    private readonly string _howToInstall;

    private NpmProject(string folder, string manifest, JsonElement root, string howToInstall) =>
        (Folder, _manifest, _root, _howToInstall) = (folder, manifest, root, howToInstall);

    public string Folder { get; }

    public static NpmProject? In(string folder, string howToInstall = "Install Node.js, or leave the UI out with --no-ui.")
    {
        var manifest = Path.Combine(folder, "package.json");
        try
        {
            return Files.ReadText(manifest) is { } text ? new NpmProject(folder, manifest, JsonElement.Parse(text), howToInstall) : null;
        }
        catch (JsonException e)
        {
            throw new KitException(
                $"{manifest}:{e.LineNumber + 1}: this is not JSON as npm reads it. Look for a comment, or a comma too many or too few.",
                e);
        }
    }

    public bool HasScript(string name) => Section("scripts")?.TryGetProperty(name, out _) == true;

    public ChildProcess Npm(params IEnumerable<string> arguments) =>
        new(OperatingSystem.IsWindows() ? FindOnWindows() : "npm", arguments, Folder, _howToInstall);

    /// <summary>Runs <c>npm install</c>, unless there is nothing to install or it has run for these files.</summary>
    public async Task InstallAsync(Screen screen, CancellationToken stopping)
    {
        string[] inputs = [_manifest, Path.Combine(Folder, "package-lock.json")];
        var stampFile = Path.Combine(Folder, "node_modules", ".pkit-installed");
        if ((Section("dependencies") ?? Section("devDependencies")) is null || Files.ReadText(stampFile) == Files.ContentStamp(inputs))
            return;
        await screen.StepAsync("Installing npm packages", "Installed npm packages", () =>
            Npm("install", "--no-audit", "--no-fund").OutputAsync($"`npm install` failed in {Folder}:", stopping));
        Files.Update(stampFile, Files.ContentStamp(inputs));
    }

    // There npm is a batch file, which finds its own files only when it is run by its full path.
    private static string FindOnWindows() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "npm.cmd"))
            .FirstOrDefault(File.Exists)
        ?? "npm";

    private JsonElement? Section(string name) =>
        _root.ValueKind == JsonValueKind.Object && _root.TryGetProperty(name, out var section) && section.ValueKind == JsonValueKind.Object
            ? section
            : null;
}
