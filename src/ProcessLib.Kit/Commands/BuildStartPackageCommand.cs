using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class BuildStartPackageCommand : BuildCommand
{
    private readonly TrialFlags _trial;

    public BuildStartPackageCommand()
        : base("build-start-package", "bs", "Build a package, and install it on a running node") =>
        _trial = new TrialFlags(this, StartPackageCommand.TrialSeconds);

    public override IReadOnlyList<string> Examples => ["pkit build-start-package my-app", "pkit bs -p 8081"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var options = _trial.Read(line);
        var build = await BuildAsync(line, kit, stopping);
        await StartPackageCommand.InstallAsync(build.Load().Package, options, Address.Read(line), kit.Screen, stopping);
        return 0;
    }
}
