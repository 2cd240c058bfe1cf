namespace ProcessLib.Kit;

/// <summary>One build of one package.</summary>
/// <param name="path">The package's folder. What has no sources, as a zip has not, is taken as it is.</param>
/// <param name="id">Its id, in place of that in its <c>metadata.json</c>.</param>
/// <param name="settings">How to build it.</param>
/// <param name="kit">Where progress goes.</param>
internal sealed class PackageBuild(string path, PackageId? id, BuildSettings settings, KitContext kit)
{
    // In order. Each skips what is up to date, and says whether it changed anything.
    private static readonly Func<PackageBuild, CancellationToken, Task<bool>>[] Steps =
    [
        DependencyStep.RunAsync,
        CapabilityStep.RunAsync,
        ProcessStep.RunAsync,
        CapabilityStep.RunAsync, // Again, now that MSBuild has said what each component is called.
        JavaScriptStep.RunAsync,
        ContractStep.RunAsync,
        ApiZip.BuildAsync,
        ClientStep.RunAsync,
        UiStep.RunAsync,
    ];

    public string Folder { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>What to call the package in progress.</summary>
    public string Name => Path.GetFileName(Folder);

    public BuildSettings Settings => settings;

    public KitContext Kit => kit;

    public PackageMetadata? Metadata { get; private set; }

    /// <summary>The process projects, once <see cref="ProcessStep"/> has run.</summary>
    public IReadOnlyList<ProcessProject> Processes { get; set; } = [];

    /// <summary>Whether it is a package's own folder, and not its <c>pkg</c>, its zip or something else.</summary>
    public bool IsSourceFolder => File.Exists(PathOf(PackageMetadata.FileName)) || Directory.Exists(PathOf("pkg"));

    public string PathOf(params ReadOnlySpan<string> parts) => Path.Combine([Folder, .. parts]);

    /// <summary>A file in which a step remembers what it did.</summary>
    public string WorkFile(string name) => PathOf("target", "pkit", name);

    /// <summary>Runs every step, and says whether any changed something.</summary>
    public async Task<bool> RunAsync(CancellationToken stopping)
    {
        if (!IsSourceFolder)
            return false;
        Metadata = File.Exists(PathOf(PackageMetadata.FileName)) ? PackageMetadata.Load(path) : null;
        using var turn = await Files.LockAsync(WorkFile("lock"), kit.Screen, stopping);
        var changed = false;
        foreach (var step in Steps)
            changed |= await step(this, stopping);
        return changed;
    }

    /// <summary>As <see cref="RunAsync"/>, but a package with no C# or JavaScript was built by other tools, and is left as it is.</summary>
    public async Task<bool> RunUnlessPrebuiltAsync(CancellationToken stopping) =>
        IsSourceFolder
        && (ProcessStep.FindProjects(Folder).Any() || JavaScriptStep.FindProcesses(Folder).Count > 0)
        && await RunAsync(stopping);

    /// <summary>Reads and checks the package as it now stands.</summary>
    public BuiltPackage Load()
    {
        var assemblies = settings.InProcess
            ? Processes.ToDictionary(
                process => Path.GetRelativePath(PathOf("pkg"), process.Component).Replace('\\', '/'),
                process => process.Assembly)
            : [];
        return new BuiltPackage(Package.LoadWith(path, id, standIns: assemblies.Keys).WithDialect(settings.Dialect), assemblies);
    }
}

/// <summary>A package that is ready to install.</summary>
/// <param name="Package">Its files.</param>
/// <param name="Assemblies">For each .wasm that is only a stand-in, the assembly to run in its place.</param>
internal sealed record BuiltPackage(Package Package, IReadOnlyDictionary<string, string> Assemblies);
