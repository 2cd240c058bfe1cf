using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>How the terminal runs a script that <c>scripts.json</c> lists.</summary>
[Wire]
public sealed record ScriptEntry
{
    /// <summary>Whether it gets every capability that the terminal holds.</summary>
    [WireName("root")]
    public bool IsRoot { get; init; }

    /// <summary>Whether every local process may message it.</summary>
    [WireName("public")]
    public bool IsPublic { get; init; }

    /// <summary>Whether it may exchange messages with other nodes.</summary>
    public bool RequestNetworking { get; init; }

    /// <summary>What it asks for. It gets those that the terminal holds.</summary>
    public IReadOnlyList<CapabilityEntry> RequestCapabilities { get; init; } = [];

    /// <summary>What it issues to others as it starts.</summary>
    public IReadOnlyList<CapabilityEntry> GrantCapabilities { get; init; } = [];

    /// <summary>The version of the WIT that it was built for.</summary>
    public uint? WitVersion { get; init; }

    /// <summary>What the terminal's <c>help</c> says of it.</summary>
    [WireSkipIfNull]
    public string? Help { get; init; }
}

/// <summary>Reads and writes <c>scripts.json</c> (PKG-4).</summary>
internal static class ScriptsFile
{
    public const string Name = "scripts.json";

    public const string Extension = ".wasm";

    public static Dictionary<string, ScriptEntry> Read(JsonField? root)
    {
        var scripts = new Dictionary<string, ScriptEntry>();
        if (root?.IsObject("an object that maps each \"name.wasm\" to its settings, in { and }") != true)
            return scripts;
        foreach (var (file, item) in root.Fields())
        {
            if (!file.EndsWith(Extension, StringComparison.Ordinal))
                item.Report($"a script is listed by its file's name. Write \"{file}{Extension}\".");
            else if (PackageNames.ProblemWithScript(NameOf(file)) is { } problem)
                item.Report(problem);
            if (!item.IsObject("an object with \"root\", \"public\" and \"request_networking\""))
                continue;
            scripts[file] = new ScriptEntry
            {
                IsRoot = item.Required("root", "false")?.AsBoolean() ?? false,
                IsPublic = item.Required("public", "false")?.AsBoolean() ?? false,
                RequestNetworking = item.Required("request_networking", "false")?.AsBoolean() ?? false,
                RequestCapabilities = CapabilityEntry.ReadList(item.Optional("request_capabilities")),
                GrantCapabilities = CapabilityEntry.ReadList(item.Optional("grant_capabilities")),
                WitVersion = item.Optional("wit_version")?.AsNumber(),

                // Release 1 ignored this field, whatever it held.
                Help = item.Optional("help") is { Value.ValueKind: JsonValueKind.String } help ? help.AsString() : null,
            };
        }

        return scripts;
    }

    /// <summary>Gives <c>send</c> for <c>send.wasm</c>.</summary>
    public static string NameOf(string file) => file[..^Extension.Length];

    public static byte[] Write(Dictionary<string, ScriptEntry> scripts) => JsonFile.Indent(Json.Serialize(scripts));
}
