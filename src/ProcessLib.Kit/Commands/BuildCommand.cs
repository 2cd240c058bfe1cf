using System.CommandLine;

namespace ProcessLib.Kit;

internal class BuildCommand : KitCommand
{
    private readonly Argument<string> _folder;
    private readonly BuildFlags _flags;
    private readonly Option<bool> _uiOnly;
    private readonly Option<string[]> _include;
    private readonly Option<string[]> _exclude;
    private readonly Option<bool> _force;
    private readonly Option<PackageId> _id;

    public BuildCommand()
        : this("build", "b", "Build a package's processes, API and UI into its pkg folder")
    {
    }

    protected BuildCommand(string name, string alias, string description)
        : base(name, alias, description)
    {
        _folder = this.FolderArgument();
        _flags = new BuildFlags(this);
        _uiOnly = this.Option<bool>("--ui-only", null, "Do not build the processes");
        _include = this.Option<string[]>("--include", "-i", "Build only this project, by name or folder; repeatable", "NAME");
        _exclude = this.Option<string[]>("--exclude", "-e", "Do not build this project; repeatable", "NAME");
        _force = this.Option<bool>("--force", "-f", "Restore and build even what seems up to date");
        _id = this.PackageIdOption();
        Address = new NodeAddressFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["pkit build my-app", "pkit build my-client -l my-server --no-ui"];

    /// <summary>The node that is asked for the APIs of dependencies.</summary>
    protected NodeAddressFlags Address { get; }

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var build = await BuildAsync(line, kit, stopping);
        if (build.Settings.IsPartial)
            return 0;

        // Reading the package checks it, so that a mistake in the manifest shows now.
        var package = build.Load().Package;
        if (!build.IsSourceFolder)
            throw new KitException($"{build.Folder} holds a package that is built already. Give the folder that has pkg in it.");
        var zip = build.PathOf("target", Files.Legal(Path.ChangeExtension(package.Id.ToString(), ".zip")));
        Files.Update(zip, package.Zip.Span);
        kit.Screen.Print($"{package.Id} is built: {zip}\nVersion hash: {package.VersionHash}");
        return 0;
    }

    protected async Task<PackageBuild> BuildAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var settings = _flags.Read(line) with
        {
            BuildsProcesses = !line.GetValue(_uiOnly),
            Include = line.GetValue(_include) ?? [],
            Exclude = line.GetValue(_exclude) ?? [],
            Force = line.GetValue(_force),
            Node = Address.Read(line),
        };
        if (settings is { BuildsProcesses: false, BuildsUi: false })
            throw new KitException("--ui-only and --no-ui together leave nothing to build. Give one of them.");
        var build = new PackageBuild(line.GetRequiredValue(_folder), line.GetValue(_id), settings, kit);
        if (!build.IsSourceFolder)
            build.Load();
        await build.RunAsync(stopping);
        return build;
    }
}
