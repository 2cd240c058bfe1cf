using System.Text;
using System.Text.Json;
using ProcessLib.Channels;

namespace ProcessLib.Kit;

/// <summary>
/// Adds to <c>manifest.json</c> and <c>scripts.json</c> what the SDK itself needs. Each private C# process gets the timer, since any
/// await can need it, also one in a library, and it only ever answers. One with channels also gets the broker, which passes on the right
/// to message each peer. It writes to the files, so that <c>pkg</c> is whole for any tool and host, and the rest of them stays as it was.
/// </summary>
internal static class CapabilityStep
{
    private const string SpecFile = "app.spec.json";

    public static Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        var added = Complete(build.Folder, build.Processes.Select(process => process.Component));
        added.ForEach(build.Kit.Screen.Say);
        return Task.FromResult(added.Count > 0);
    }

    /// <summary>Gives a line for each thing that it added.</summary>
    /// <param name="package">The package's folder.</param>
    /// <param name="components">What a build has made. A project may have given its component another name than its own.</param>
    public static List<string> Complete(string package, IEnumerable<string> components)
    {
        var projects = ProcessStep.FindProjects(package).ToList();
        var ours = projects.Concat(components).Select(path => Squeeze(Path.GetFileNameWithoutExtension(path))).ToHashSet();
        var apps = projects.SelectMany(NamesIfApp).Select(Squeeze).ToHashSet();
        var lines = new List<string>();
        foreach (var file in new[] { ManifestFile.Name, ScriptsFile.Name })
        {
            // What is wrong with a file is reported by the step that reads it in earnest.
            var path = Path.Combine(package, "pkg", file);
            if (ours.Count == 0 || Read(path) is not { } root)
                continue;
            var edits = new List<Edit>();
            foreach (var (name, wasm, entry) in EntriesOf(root, file))
            {
                var component = Squeeze(Path.GetFileNameWithoutExtension(wasm));
                var isApp = apps.Contains(component) || apps.Contains(Squeeze(name));
                if (isApp && entry.Optional("root")?.AsBoolean() != true)
                    edits.AddRange(Add(entry, name, "request_capabilities", ChannelBroker.Id));
                if (isApp || (ours.Contains(component) && entry.Optional("public")?.AsBoolean() == false))
                    edits.AddRange(Add(entry, name, "grant_capabilities", SystemProcesses.Timer));
            }

            if (edits.Count == 0)
                continue;
            var text = new List<byte>(root.File.Text.ToArray());
            foreach (var edit in edits.OrderByDescending(edit => edit.At))
            {
                text.RemoveRange(edit.At, edit.Length);
                text.InsertRange(edit.At, Encoding.UTF8.GetBytes(edit.Text));
            }

            Files.Update(path, text.ToArray());
            lines.AddRange(edits.GroupBy(edit => edit.What, edit => edit.Process)
                .Select(same => $"Added {same.Key} in {file}, for {string.Join(", ", same)}"));
        }

        return lines;
    }

    private static IEnumerable<(string? Name, string? Wasm, JsonField Entry)> EntriesOf(JsonField root, string file) =>
        file == ManifestFile.Name
            ? root.AsList("", item => item.IsObject("") ? item : null)
                .Select(entry => (entry.Optional("process_name")?.AsString(), entry.Optional("process_wasm_path")?.AsString(), entry))
            : (root.IsObject("") ? root.Fields() : []).Where(script => script.Field.IsObject(""))
                .Select(script => ((string?)script.Name, (string?)script.Name, script.Field));

    private static Edit[] Add(JsonField entry, string? name, string listName, ProcessId process)
    {
        var (what, item) = ($"{process} to {listName}", $"\"{process}\"");
        return entry.Required(listName, "") switch
        {
            null => [Prepend(entry, $"\"{listName}\": [{item}]", entry.Value.GetPropertyCount())],
            { Value.ValueKind: JsonValueKind.Null } none => [new(entry.File.OffsetOf(none.Value), "null".Length, $"[{item}]", what, name)],
            { Value.ValueKind: JsonValueKind.Array } list when !CapabilityEntry.ReadList(list).Contains(new(process)) =>
                [Prepend(list, item, list.Value.GetArrayLength())],
            _ => [],
        };

        // Where the members have a line each, so does the new one.
        Edit Prepend(JsonField container, string member, int count)
        {
            var at = entry.File.OffsetOf(container.Value) + 1;
            var rest = entry.File.Text[at..];
            var space = Encoding.ASCII.GetString(rest[..rest.IndexOfAnyExcept(" \t\r\n"u8)]);
            return new(at, 0, count == 0 ? member : space.Length > 0 ? $"{space}{member}," : $"{member}, ", what, name);
        }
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

    private sealed record Edit(int At, int Length, string Text, string What, string? Process);
}
