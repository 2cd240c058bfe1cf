using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class RunCommand : PackagesOnNodeCommand
{
    private readonly Option<string[]> _lines;
    private readonly LikeFlag _like;
    private readonly Option<string> _record;

    public RunCommand()
        : base("run", null, "Build what is stale, and run packages on a temporary node")
    {
        _like = new LikeFlag(this);
        _lines = this.Option<string[]>(
            "--command",
            "-c",
            "A terminal line to run before exiting; repeatable. With none, the terminal stays open",
            "LINE");
        _record = this.PathOption("--record", null, "Keep all that the packages' processes receive there, for `pkit replay`", "FOLDER");
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit run my-app",
        "pkit run demo -c \"m our@demo:demo:template.os '{\\\"Number\\\":10}' -a 5\"",
        "pkit run my-server my-client --in-process",
        "pkit run my-app --record runs",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var options = Trial.Read(line);
        var folder = line.GetValue(_record);
        if (folder is not null && line.GetValue(InProcess))
            throw new KitException("Only components can be recorded. Leave out --in-process here, and give it to `pkit replay`.");
        var builds = ReadBuilds(line, kit);
        foreach (var build in DependencyStep.InBuildOrder(builds))
            await build.RunUnlessPrebuiltAsync(stopping);
        var packages = builds.ConvertAll(build => build.Load());

        // A run of lines is for scripts: several may run at once, and stdout is for what the lines and the apps print.
        var lines = line.GetValue(_lines) ?? [];
        await using var fake = await NodeFlags.BootAsync(
            line,
            kit,
            isTemporary: true,
            () => lines.Length > 0 ? 0 : FakeNodeFlags.UsualPortIfFree(),
            Show,
            stopping,
            Adapt);
        foreach (var package in packages)
            await InstallAsync(fake, package, options, kit.Screen, stopping);
        if (lines.Length > 0)
            return await RunLinesAsync(fake.Node, lines, kit.Screen, stopping);
        kit.Screen.Say(GreetingOf(fake, line));
        await NodeConsole.RunAsync(fake.Node, kit, stopping);
        LikeFlag.Check(fake.Node);
        return 0;

        NodeOptions Adapt(NodeOptions node)
        {
            node = _like.Apply(line, node);
            var ids = packages.ConvertAll(built => built.Package.Id.ToString());
            return folder is null ? node : node.WithRecording(new() { Folder = folder, Packages = ids });
        }

        void Show(Printout print)
        {
            if (lines.Length > 0 && (print.Source.Package == SystemProcesses.AppStore.Package || print.Source == SystemProcesses.Net))
                kit.Screen.Say(print.ToTerminalLine());
            else
                kit.Screen.Print(print.ToTerminalLine());
        }
    }

    private static async Task<int> RunLinesAsync(Node node, string[] lines, Screen screen, CancellationToken stopping)
    {
        var exitCode = 0;
        foreach (var text in lines)
        {
            try
            {
                if ((await node.RunLineAsync(text, stopping)).Succeeded)
                    continue;
            }
            catch (ObjectDisposedException e)
            {
                throw new KitException($"The node stopped before this line: {text}", e);
            }

            screen.Fail($"This line failed: {text}");
            exitCode = Cli.Failed;
        }

        LikeFlag.Check(node);
        return exitCode;
    }
}
