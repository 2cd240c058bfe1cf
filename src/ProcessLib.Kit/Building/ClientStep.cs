using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>
/// Writes the client through which a page calls the package's contracts (STB-2). It is a plain module with its declarations beside it,
/// so a page needs no compiler. The generator has left each contract's two parts in its assembly.
/// </summary>
internal static partial class ClientStep
{
    public const string Name = "caller-utils";

    private const string Header = "// Written by pkit build from the package's contracts. Change those, and not this file.";

    private static readonly string[] Extensions = [".js", ".d.ts"];

    /// <summary>The copies that a UI's own build reads.</summary>
    public static IEnumerable<string> Outputs(PackageBuild build) => Extensions.Select(end => build.PathOf("target", "ui", Name + end));

    public static Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        // Without it, nothing is known of the processes, and what an earlier build wrote stays.
        if (ContractStep.Recall(build) is not { Count: > 0 } projects)
            return Task.FromResult(false);
        var files = Compose(projects.Values.Select(project => (ProcessOf(build, project.Component), project.Files)), build.Metadata?.Id);

        // A UI's build fills pkg/ui itself. A page that has none imports the client from beside it.
        var isPlain = files.Count > 0 && Directory.Exists(build.PathOf("pkg", UiStep.FolderName)) && UiStep.ProjectOf(build) is null;
        var changed = false;
        foreach (var (folder, isWanted) in new[] { ("target", true), ("pkg", isPlain) })
        {
            foreach (var end in Extensions)
                changed |= Update(build.PathOf(folder, UiStep.FolderName, Name + end), isWanted ? files.GetValueOrDefault(end) : null);
        }

        return Task.FromResult(changed);
    }

    /// <summary>Gives the text of the two files by their extensions, or nothing if no contract is open to HTTP.</summary>
    /// <param name="projects">Each project's process, if it has just one, and the files that the generator left in it.</param>
    /// <param name="package">The package's id, if it is known.</param>
    public static Dictionary<string, string> Compose(IEnumerable<(string? Process, string[] Files)> projects, PackageId? package)
    {
        var contracts = projects
            .SelectMany(project => project.Files.Select(file => PartFile().Match(file)).Where(match => match.Success), Part.Of)
            .GroupBy(part => part.Contract).OrderBy(contract => contract.Key, StringComparer.Ordinal).ToList();
        if (contracts.Count == 0)
            return [];

        var (script, types) = (Begin(".js"), Begin(".d.ts"));
        foreach (var contract in contracts)
        {
            // Every project sees a contract that is written in WIT. The one that serves it knows what is sent.
            var (name, served) = (contract.Key, contract.Where(part => part.IsServed).ToList());
            if (served.DistinctBy(part => part.Text).Count() > Extensions.Length)
                throw new KitException($"Two contracts would be {name} in {Name}.js. Give one another name, as in [Contract(\"my-app\")].");
            var parts = served.Count > 0 ? served : [.. contract];
            var process = served.Select(part => part.Process).Distinct().ToList() is [var only] ? only : null;
            var home = $"{{ process: {Literal(process)}, package: {Literal(package?.ToString())} }}";

            // Under another name, so that a contract called Map or Error hides nothing that the code above uses.
            script += $"\nconst _{name} = client({home}, {{\n{parts.First(part => part.Extension == ".js").Text}\n}});\n";
            script += $"export {{ _{name} as {name} }};\n";
            types += $"\n{parts.First(part => part.Extension == ".d.ts").Text}\n";
        }

        return new() { [".js"] = script, [".d.ts"] = types };
    }

    private static string Literal(string? text) => Encoding.UTF8.GetString(text is null ? "null"u8 : Json.Serialize(text));

    private static string Begin(string extension)
    {
        using var reader = new StreamReader(typeof(ClientStep).Assembly.GetManifestResourceStream(Name + extension)!);
        return $"{Header}\n\n{reader.ReadToEnd().ReplaceLineEndings("\n")}";
    }

    private static string? ProcessOf(PackageBuild build, string component)
    {
        // What is wrong with the manifest is reported by the step that reads it in earnest.
        var path = build.PathOf("pkg", ManifestFile.Name);
        var manifest = File.Exists(path) ? JsonFile.Parse(path, File.ReadAllBytes(path), []) : null;
        var entries = manifest?.AsList("", item => item.IsObject("") ? item : null) ?? [];
        return entries.Where(entry => entry.Optional("process_wasm_path")?.AsString()?.TrimStart('/') == component).ToList() is [var only]
            ? only.Optional("process_name")?.AsString()
            : null;
    }

    /// <summary>Writes a file, or deletes it for null, but never one that a person wrote.</summary>
    private static bool Update(string path, string? text)
    {
        var old = Files.ReadText(path);
        var isOurs = old?.StartsWith(Header, StringComparison.Ordinal) == true;
        if (text is null && isOurs)
            File.Delete(path);
        if (text is null)
            return isOurs;

        // A checkout may have changed the line ends of a copy that is kept in version control.
        return old is { Length: > 0 } && !isOurs
            ? throw new KitException($"pkit writes the page's client to {path}, where there is another file. Rename or delete that.")
            : old?.ReplaceLineEndings("\n") != text && Files.Update(path, text);
    }

    [GeneratedRegex(@"^ui/(served|declared)/(\w+)(\.js|\.d\.ts)\n(.*)", RegexOptions.Singleline)]
    private static partial Regex PartFile();

    private sealed record Part(string? Process, bool IsServed, string Contract, string Extension, string Text)
    {
        public static Part Of((string? Process, string[]) project, Match file) =>
            new(project.Process, file.Groups[1].Value == "served", file.Groups[2].Value, file.Groups[3].Value, file.Groups[4].Value);
    }
}
