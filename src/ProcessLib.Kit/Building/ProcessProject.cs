namespace ProcessLib.Kit;

/// <summary>What MSBuild said of a process's project, and how its files stood when it was last built.</summary>
/// <param name="Project">Its .csproj.</param>
/// <param name="Component">Its .wasm in <c>pkg</c>.</param>
/// <param name="Assembly">Its .dll in <c>bin</c>.</param>
/// <param name="Compiled">The compiler's own output, in <c>obj</c>.</param>
/// <param name="Restored">Files that a restore gives it.</param>
/// <param name="References">The projects that it needs, at any depth.</param>
/// <param name="Inputs">The files that the compiler reads.</param>
/// <param name="Stamp">Null if it has not been built as it now is.</param>
[Wire]
internal sealed record ProcessProject(
    string Project,
    string Component,
    string Assembly,
    string Compiled,
    string[] Restored,
    string[] References,
    string[] Inputs,
    string? Stamp)
{
    private static readonly string[] ProjectExtensions = [".csproj", ".props", ".targets", ".config"];
    private static readonly string[] SourceExtensions = [.. ProjectExtensions, ".cs", ".wit", ".abi", ".json", ".resx", ".editorconfig"];
    private static readonly string[] InheritedFiles =
        [
            "Directory.Build.props",
            "Directory.Build.targets",
            "Directory.Packages.props",
            "global.json",
            "nuget.config",
            "NuGet.Config",
            "NuGet.config",
        ];

    /// <summary>
    /// Reads what the <c>DescribeProcess</c> target returned: lines of <c>kind=path</c>, each project's beginning with its own.
    /// </summary>
    public static List<ProcessProject> Parse(IEnumerable<string> lines)
    {
        var groups = new List<List<string[]>>();
        foreach (var fact in lines.Select(line => line.Split('=', 2)).Where(fact => fact.Length == 2))
        {
            if (fact[0] == "project")
                groups.Add([]);
            groups[^1].Add(fact);
        }

        return
        [
            .. from described in groups
               let facts = described.ToLookup(fact => fact[0], fact => Path.GetFullPath(fact[1]))
               select new ProcessProject(
                   facts["project"].Single(), facts["component"].Single(), facts["assembly"].Single(), facts["compiled"].Single(),
                   [.. facts["restored"]], [.. facts["reference"]], [.. facts["file"]], null),
        ];
    }

    /// <summary>Whether a file is of a kind that a build reads. An editor's lock file is not, though it has the same extension.</summary>
    public static bool IsSource(string path) =>
        SourceExtensions.Contains(Path.GetExtension(path)) && !Path.GetFileName(path).StartsWith(".#", StringComparison.Ordinal);

    /// <summary>A project's file, and those that MSBuild and NuGet would read in its folder and above.</summary>
    public static IEnumerable<string> BuildFilesOf(string project)
    {
        yield return project;
        for (var folder = Path.GetDirectoryName(project); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            foreach (var name in InheritedFiles)
                yield return Path.Combine(folder, name);
        }
    }

    /// <summary>The files on which its restore depends, and which that made.</summary>
    public IEnumerable<string> RestoreFiles(string package) => References.SelectMany(BuildFilesOf).Concat(Restored)
        .Concat(Sources(package).Where(path => ProjectExtensions.Contains(Path.GetExtension(path))));

    /// <summary>The files that it is built from. Folders are listed anew, as a project takes in files that were added to them.</summary>
    public IEnumerable<string> Sources(string package)
    {
        var trees = References
            .Append(Project)
            .Select(project => Path.GetDirectoryName(project)!)
            .Append(Path.Combine(package, "target", "wit"));
        var folders = Inputs.Select(input => Path.GetDirectoryName(input)!).Append(package).Append(Path.Combine(package, "api")).Distinct();
        return trees.SelectMany(tree => Files.Under(tree, folder => folder.Name != UiStep.FolderName && Files.HoldsSources(folder)))
            .Concat(folders.SelectMany(Files.In)).Where(IsSource).Concat(Inputs);
    }
}
