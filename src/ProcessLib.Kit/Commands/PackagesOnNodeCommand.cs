using System.CommandLine;

namespace ProcessLib.Kit;

/// <summary>What <c>run</c> and <c>watch</c> share: packages to build, and a node of their own.</summary>
internal abstract class PackagesOnNodeCommand : KitCommand
{
    private readonly Argument<string[]> _folders;
    private readonly Option<PackageId> _id;
    private readonly Option<Dialect?> _dialect;
    private readonly BuildFlags _build;

    protected PackagesOnNodeCommand(string name, string? alias, string description)
        : base(name, alias, description)
    {
        _folders = this.Argument<string[]>(
                "DIR",
                "Packages' folders or zips, installed in this order [default: .]",
                ArgumentArity.ZeroOrMore)
            .AsPath();
        InProcess = this.InProcessOption();
        _id = this.PackageIdOption();
        _dialect = this.DialectOption();
        NodeFlags = new FakeNodeFlags(this, "a temporary one");
        _build = new BuildFlags(this);

        // Requests would wait for the start anyway, so this much of a trial adds nothing to the time from a save to an answer.
        Trial = new TrialFlags(this, usualSeconds: 0);
    }

    protected Option<bool> InProcess { get; }

    protected FakeNodeFlags NodeFlags { get; }

    protected TrialFlags Trial { get; }

    protected List<PackageBuild> ReadBuilds(ParseResult line, KitContext kit, Uri? node = null)
    {
        var folders = line.GetValue(_folders) is { Length: > 0 } given ? given : ["."];
        var described = folders.Where(folder => File.Exists(Path.Combine(folder, PackageMetadata.FileName))).ToList();

        // Among several packages, the id is for the one that does not say which it is.
        var id = line.GetValue(_id);
        if (id is not null && folders.Length > 1 && folders.Length - described.Count != 1)
            throw new KitException("--package-id names one package, so all the others need a metadata.json. Add those, or leave it out.");

        var settings = _build.Read(line) with { Dialect = line.GetValue(_dialect) };
        if (settings.Dialect is not null && folders.Length > 1)
            throw new KitException("--dialect is for one package. Boot a node, and install each with `pkit start-package`.");
        settings = settings with
        {
            InProcess = line.GetValue(InProcess),
            LocalDependencies = [.. settings.LocalDependencies, .. described],
            Node = node,
        };
        var builds = folders
            .Select(folder => new PackageBuild(folder, folders.Length > 1 && described.Contains(folder) ? null : id, settings, kit))
            .ToList();

        // A mistyped folder shows before anything slow begins.
        foreach (var build in builds.Where(build => !build.IsSourceFolder))
            build.Load();
        return builds;
    }

    protected static Task InstallAsync(
        FakeNode fake, BuiltPackage built, InstallOptions options, Screen screen, CancellationToken stopping) =>
        screen.StepAsync($"Installing {built.Package.Id}", null, () => fake.InstallAsync(built, options, stopping));

    protected string GreetingOf(FakeNode fake, ParseResult line) =>
        fake.Greeting + (line.GetValue(InProcess) ? $"\nTo debug, attach to process {Environment.ProcessId}." : "");
}
