using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>
/// Fills <c>target/api</c> with the WIT of the contracts that a package's processes serve, and the two worlds that kit looks for (SIG-1).
/// The generator leaves each file in its assembly, as a constant.
/// </summary>
internal static partial class ContractStep
{
    private const string NoteFile = "contracts.json";

    public static string FolderOf(string package) => Path.Combine(package, "target", "api");

    public static Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        // A project that this build left out keeps what it had.
        var projects = Recall(build);
        if (projects.Count == 0 && build.Processes.Count == 0)
            return Task.FromResult(false);
        foreach (var process in build.Processes.Where(process => File.Exists(process.Assembly)))
        {
            var component = Path.GetRelativePath(build.PathOf("pkg"), process.Component).Replace('\\', '/');
            projects[Path.GetRelativePath(build.Folder, process.Project)] = new(component, FilesOf(process.Assembly));
        }

        foreach (var gone in projects.Keys.Where(project => !File.Exists(build.PathOf(project))).ToList())
            projects.Remove(gone);
        Files.Update(build.WorkFile(NoteFile), Json.Serialize(projects));

        var folder = FolderOf(build.Folder);
        var files = Merge(projects);
        AddWorlds(build, files);
        var unwanted = Files.In(folder).Where(path => !files.ContainsKey(Path.GetFileName(path))).ToList();
        unwanted.ForEach(File.Delete);
        return Task.FromResult(files.Count(file => Files.Update(Path.Combine(folder, file.Key), file.Value)) + unwanted.Count > 0);
    }

    /// <summary>What was in each project when it was last built, by the project's path.</summary>
    public static Dictionary<string, Project> Recall(PackageBuild build) =>
        build.WorkFile(NoteFile) is var note && File.Exists(note)
        && Json.TryDeserialize<Dictionary<string, Project>>(File.ReadAllBytes(note), out var kept) ? kept : [];

    /// <summary>The files in a process's assembly and in the libraries beside it, any of which may serve a contract.</summary>
    private static string[] FilesOf(string assembly) =>
    [
        .. Files.In(Path.GetDirectoryName(assembly)!).Where(path => Path.GetExtension(path) == ".dll")
            .Order(StringComparer.Ordinal).SelectMany(ReadConstants),
    ];

    internal static List<string> ReadConstants(string path)
    {
        try
        {
            using var image = new PEReader(File.OpenRead(path));
            if (!image.HasMetadata)
                return [];
            var metadata = image.GetMetadataReader();
            return
            [
                .. from type in metadata.TypeDefinitions.Select(metadata.GetTypeDefinition)
                   where metadata.StringComparer.Equals(type.Name, "PackageFiles")
                       && metadata.StringComparer.StartsWith(type.Namespace, "ProcessLib.Generated.")
                   from field in type.GetFields()
                   let blob = metadata.GetBlobReader(metadata.GetConstant(metadata.GetFieldDefinition(field).GetDefaultValue()).Value)
                   select blob.ReadUTF16(blob.Length),
            ];
        }
        catch (BadImageFormatException)
        {
            // It is a native library.
            return [];
        }
    }

    private static SortedDictionary<string, string> Merge(Dictionary<string, Project> projects)
    {
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var owners = new Dictionary<string, string>();
        foreach (var (project, (_, constants)) in projects)
        {
            foreach (var file in constants.Select(constant => WitFile().Match(constant)).Where(file => file.Success))
            {
                var (name, text) = (file.Groups[1].Value, file.Groups[2].Value);
                if (!files.TryAdd(name, text) && files[name] != text)
                {
                    throw new KitException(
                        $"{owners[name]} and {project} would write different files named {name}. Serve one contract to the same callers " +
                        "everywhere, or give one of two contracts another name, as in [Contract(\"my-app\")].");
                }

                owners.TryAdd(name, project);
            }
        }

        return files;
    }

    private static void AddWorlds(PackageBuild build, SortedDictionary<string, string> files)
    {
        if (files.Count == 0)
            return;
        var imports = string.Concat(files.Values.Select(text => $"    import {InterfaceName().Match(text).Groups[1].Value};\n"));
        var id = build.Metadata?.Id is { } package ? $"{package.Name}-{package.Publisher.Replace(".", "-dot-")}" : build.Name;

        // A word of a WIT name begins with a letter.
        var stem = LeadingDigit().Replace(Names.Mend(id.Replace('.', '-'), "app"), "n");
        var own = Files.In(build.PathOf("api")).Where(path => Path.GetExtension(path) == ".wit").ToList();
        if (own.Exists(path => (Path.GetFileName(path) + File.ReadAllText(path)).Contains($"{stem}-v0", StringComparison.Ordinal)))
            stem += "-contracts";
        foreach (var (world, includes) in new[] { ($"{stem}-v0", "process-v1"), ($"types-{stem}-v0", "lib") })
            files[$"{world}.wit"] = $"world {world} {{\n{imports}    include {includes};\n}}\n";
    }

    [GeneratedRegex(@"^api/([a-z0-9-]+\.wit)\n(.*)", RegexOptions.Singleline)]
    private static partial Regex WitFile();

    [GeneratedRegex("^interface ([%a-z0-9-]+)", RegexOptions.Multiline)]
    private static partial Regex InterfaceName();

    [GeneratedRegex("(?<=^|-)(?=[0-9])")]
    private static partial Regex LeadingDigit();

    /// <param name="Component">Its component's path in <c>pkg</c>.</param>
    /// <param name="Files">The generator's constants.</param>
    [Wire]
    internal sealed record Project(string Component, string[] Files);
}
