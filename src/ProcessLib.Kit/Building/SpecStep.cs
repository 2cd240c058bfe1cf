using System.Text;
using System.Text.Json;
using ProcessLib.Channels;

namespace ProcessLib.Kit;

/// <summary>
/// Adds to the manifest what a process needs to use channels. Its spec names services and not processes, so that is the broker, which
/// passes on the right to message each peer, and the timer. The rest of the file stays as it was written.
/// </summary>
internal static class SpecStep
{
    private const string SpecFile = "app.spec.json";

    private static readonly (string List, ProcessId Process)[] Needs =
        [("request_capabilities", ChannelBroker.Id), ("grant_capabilities", SystemProcesses.Timer)];

    public static Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        var apps = ProcessStep.FindProjects(build.Folder).SelectMany(NamesIfApp).Select(Squeeze).ToHashSet();
        var path = build.PathOf("pkg", ManifestFile.Name);

        // What is wrong with either file is reported by the step that reads it in earnest.
        if (apps.Count == 0 || Read(path) is not { } manifest)
            return Task.FromResult(false);
        var text = new List<byte>(manifest.File.Text.ToArray());
        var additions =
            from entry in manifest.AsList("", item => item.IsObject("") ? item : null)
            let name = entry.Optional("process_name")?.AsString()
            where
                apps.Overlaps(
                    new[] { name, Path.GetFileNameWithoutExtension(entry.Optional("process_wasm_path")?.AsString()) }.Select(Squeeze))
            from need in Needs
            let list = entry.Optional(need.List)
            where list?.Value.ValueKind == JsonValueKind.Array && !CapabilityEntry.ReadList(list).Contains(new(need.Process))
            select (
                At: manifest.File.OffsetOf(list.Value) + 1,
                Item: $"\"{need.Process}\"{(list.Value.GetArrayLength() > 0 ? ", " : "")}",
                Process: name);
        var added = additions.ToList();
        if (added.Count == 0)
            return Task.FromResult(false);

        foreach (var (at, item, _) in added.OrderByDescending(addition => addition.At))
            text.InsertRange(at, Encoding.UTF8.GetBytes(item));
        Files.Update(path, text.ToArray());
        build.Kit.Screen.Say(
            $"Added what channels need to {ManifestFile.Name}, for {string.Join(", ", added.Select(addition => addition.Process).Distinct())}"
        );
        return Task.FromResult(true);
    }

    /// <summary>
    /// What the manifest may call a project's process, if it has a spec file, or references the package and so has one in code.
    /// </summary>
    private static string?[] NamesIfApp(string project)
    {
        var (name, spec) = (Path.GetFileNameWithoutExtension(project), Path.Combine(Path.GetDirectoryName(project)!, SpecFile));
        if (File.Exists(spec))
            return Read(spec) is { } root && root.IsObject("") && root.Optional("name")?.AsString() is { } app ? [name, app] : [name];
        return File.ReadAllText(project).Contains("ProcessLib.Channels", StringComparison.OrdinalIgnoreCase) ? [name] : [];
    }

    private static JsonField? Read(string path) => File.Exists(path) ? JsonFile.Parse(path, File.ReadAllBytes(path), []) : null;

    // EchoServer.csproj makes echo-server.wasm.
    private static string Squeeze(string? name) => string.Concat((name ?? "").Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
