using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class WatchCommand : PackagesOnNodeCommand
{
    private readonly Option<Uri> _url;

    public WatchCommand()
        : base("watch", "w", "Run packages, and rebuild and reinstall them on each save. Their state is kept") =>
        _url = NodeAddressFlags.UrlOption(this, "-u", "Install on the running node at this address, and boot none");

    public override IReadOnlyList<string> Examples =>
        ["pkit watch my-app", "pkit watch my-app --in-process", "pkit watch my-app -u http://localhost:8080"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var url = line.GetValue(_url);
        if (url is not null && (line.GetValue(InProcess) || NodeFlags.AnyGiven(line)))
            throw new KitException(
                "--url names a node that is running already. Leave it out, or leave out --in-process and the options for booting one.");

        // A handler that is stuck is often the very thing that is being mended.
        var options = Trial.Read(line) with { DrainTime = TimeSpan.FromMilliseconds(500) };
        if (line.GetValue(InProcess))
        {
            // The build has overwritten the old version's assembly, so there is nothing to go back to.
            options = options.TrialTime > TimeSpan.Zero
                ? throw new KitException("--trial cannot roll back code that runs --in-process. Leave one of them out.")
                : options with { TrialTime = null };
        }

        var builds = ReadBuilds(line, kit, url);
        if (url is not null)
        {
            using (var node = new NodeClient(url))
                await node.ListApisAsync(stopping);
            await WatchAsync(
                builds,
                (built, token) => StartPackageCommand.InstallAsync(built.Package, options, url, kit.Screen, token),
                token => Task.Delay(Timeout.Infinite, token),
                stopping);
            return 0;
        }

        await using var fake = await NodeFlags.BootAsync(
            line, kit, isTemporary: true, FakeNodeFlags.UsualPortIfFree, print => kit.Screen.Print(print.ToTerminalLine()), stopping);
        await WatchAsync(builds, (built, token) => InstallAsync(fake, built, options, kit.Screen, token), RunConsoleAsync, stopping);
        return 0;

        Task RunConsoleAsync(CancellationToken token)
        {
            kit.Screen.Say(GreetingOf(fake, line));
            return NodeConsole.RunAsync(fake.Node, kit, token);
        }
    }

    /// <summary>Installs each package, and then watches them for as long as <paramref name="foreground"/> runs.</summary>
    private static async Task WatchAsync(
        List<PackageBuild> builds,
        Func<BuiltPackage, CancellationToken, Task> install,
        Func<CancellationToken, Task> foreground,
        CancellationToken stopping)
    {
        var watchers = builds.ConvertAll(build => new PackageWatcher(build, install));
        foreach (var watcher in watchers)
            await watcher.UpdateAsync(stopping);
        builds[0].Kit.Screen.Say($"Watching {string.Join(", ", builds.Select(build => build.Name))} for changes.");

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        Task[] tasks = [foreground(ending.Token), PackageWatcher.WatchAsync(watchers, ending.Token)];
        await Task.WhenAny(tasks);
        await ending.CancelAsync();
        try
        {
            await Task.WhenAll(tasks);
        }
        catch (OperationCanceledException)
        {
            // This is how watching ends.
        }
    }
}
