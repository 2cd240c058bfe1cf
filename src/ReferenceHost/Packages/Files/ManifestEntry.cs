using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>A process that <c>manifest.json</c> starts.</summary>
/// <param name="ProcessName">Its name within the package.</param>
/// <param name="WasmPath">Its component within <c>pkg</c>, with a leading slash: <c>/chat.wasm</c>.</param>
/// <param name="OnExit">What happens when it ends.</param>
/// <param name="RequestNetworking">Whether it may exchange messages with other nodes.</param>
/// <param name="RequestCapabilities">What it holds from the start.</param>
/// <param name="GrantCapabilities">What it issues to others as it starts.</param>
/// <param name="IsPublic">Whether every local process may message it.</param>
[Wire]
public sealed record ManifestEntry(
    string ProcessName,
    [WireName("process_wasm_path")] string WasmPath,
    OnExit OnExit,
    bool RequestNetworking,
    IReadOnlyList<CapabilityEntry> RequestCapabilities,
    IReadOnlyList<CapabilityEntry> GrantCapabilities,
    [WireName("public")] bool IsPublic);

/// <summary>Reads <c>manifest.json</c> (PKG-1 to PKG-3).</summary>
internal static class ManifestFile
{
    public const string Name = "manifest.json";

    /// <summary>Gives each entry that could be read, with the field that names it.</summary>
    public static List<NamedEntry> Read(JsonField root, Func<string, bool> exists)
    {
        var names = new Dictionary<string, JsonField>();
        return root.AsList("a list of processes, in [ and ]", item =>
        {
            if (!item.IsObject("an object that describes a process, in { and }"))
                return null;
            var nameField = item.Required("process_name", "\"my-app\"");
            var name = PackageNames.ReadName(nameField);
            if (name is not null && !names.TryAdd(name, nameField!))
                nameField!.Report($"line {names[name].Line} has a process '{name}' already. Give each its own name.");
            var entry = new ManifestEntry(
                name ?? "",
                ReadPath(item.Required("process_wasm_path", $"\"/{name ?? "my-app"}.wasm\""), exists),
                ReadOnExit(item.Required("on_exit", "\"Restart\"")),
                item.Required("request_networking", "false")?.AsBoolean() ?? false,
                CapabilityEntry.ReadList(item.Required("request_capabilities", "[]")),
                CapabilityEntry.ReadList(item.Required("grant_capabilities", "[]")),
                item.Required("public", "false")?.AsBoolean() ?? false);
            return name is null ? null : new NamedEntry(entry, nameField!.Line);
        });
    }

    private static string ReadPath(JsonField? field, Func<string, bool> exists)
    {
        if (field?.AsString() is not { } text)
            return "";
        var segments = text.Split('/').Where(segment => segment is not ("" or ".")).ToList();
        var path = string.Join('/', segments);
        if (segments.Count == 0 || segments.Contains("..") || path.Contains('\\') || path.Any(char.IsControl))
            field.Expected("a path inside pkg, with forward slashes, such as \"/my-app.wasm\"");
        else if (!exists(path))
            field.Report($"pkg has no {path}. Build the package (pkit build), or correct the path.");
        return "/" + path;
    }

    private static OnExit ReadOnExit(JsonField? field)
    {
        try
        {
            return field is null ? OnExit.None : Json.Deserialize<OnExit>(JsonFile.Write(field.Value, indented: false));
        }
        catch (JsonException e)
        {
            if (field!.Value.ValueKind == JsonValueKind.Object)
                field.Report($"{e.Message} Write {{\"Requests\": [[address, request, blob]]}}, \"Restart\" or \"None\".");
            else
                field.Expected("\"Restart\", \"None\" or {\"Requests\": [...]}");
            return OnExit.None;
        }
    }

    internal sealed record NamedEntry(ManifestEntry Entry, int Line);
}
