using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class BuildStartPackageCommand()
    : BuildCommand("build-start-package", "bs", "Build a package, and install it on a running node")
{
    public override IReadOnlyList<string> Examples => ["pkit build-start-package my-app", "pkit bs -p 8081"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var build = await BuildAsync(line, kit, stopping);
        await StartPackageCommand.InstallAsync(build.Load().Package, Address.Read(line), kit.Screen, stopping);
        return 0;
    }
}
