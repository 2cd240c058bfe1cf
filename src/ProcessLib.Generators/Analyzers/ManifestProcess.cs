using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Analyzers;

/// <summary>What <c>manifest.json</c> or <c>scripts.json</c> gives one process (PKG-1, PKG-2, PKG-4).</summary>
internal sealed class ManifestProcess(string file, string name, Dictionary<string, object?> entry)
{
    public string File { get; } = file;

    public string Name { get; } = name;

    public bool IsPublic => Field(entry, "public") is true;

    public bool IsRoot => File == "scripts.json" && Field(entry, "root") is true;

    public bool Restarts => Field(entry, "on_exit") is "Restart";

    public bool IsNetworked => Field(entry, "request_networking") is true;

    /// <summary>The processes that it may message.</summary>
    public HashSet<string> Requests => Messaging("request_capabilities");

    /// <summary>The processes that may message it.</summary>
    public HashSet<string> Grants => Messaging("grant_capabilities");

    /// <summary>
    /// The processes that run a component. A file that cannot be read has none: installing it says what is wrong, with its line.
    /// </summary>
    public static List<ManifestProcess> ReadAll(IEnumerable<AdditionalText> files, string component, CancellationToken cancellation)
    {
        var found = new List<ManifestProcess>();
        foreach (var file in files)
        {
            var path = file.Path.Split('/', '\\');
            if (path.Length < 2 || path[path.Length - 2] != "pkg" || path.Last() is not ("manifest.json" or "scripts.json"))
                continue;
            found.AddRange((path.Last(), LenientJson.Parse(file.GetText(cancellation)?.ToString() ?? "")) switch
            {
                ("manifest.json", List<object?> entries) => entries.OfType<Dictionary<string, object?>>()
                    .Where(entry => Field(entry, "process_wasm_path") is string wasm && wasm.Split('/').Last() == component)
                    .Select(entry => new ManifestProcess("manifest.json", Field(entry, "process_name") as string ?? component, entry)),
                ("scripts.json", Dictionary<string, object?> scripts) when Field(scripts, component) is Dictionary<string, object?> entry =>
                    [new ManifestProcess("scripts.json", component, entry)],
                _ => [],
            });
        }

        return found;
    }

    // Older files have their keys in camelCase.
    private static object? Field(Dictionary<string, object?> fields, string name) =>
        fields
            .FirstOrDefault(field => field.Key == name || field.Key.Equals(name.Replace("_", ""), StringComparison.OrdinalIgnoreCase))
            .Value;

    private HashSet<string> Messaging(string list) =>
    [
        .. (Field(entry, list) as List<object?> ?? [])
            .Select(item =>
                item is Dictionary<string, object?> fields
                    ? Field(fields, "params") is "messaging"
                        ? Field(fields, "process")
                        : null
                    : item)
            .OfType<string>(),
    ];
}
