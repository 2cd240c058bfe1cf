using System.Diagnostics;

namespace ProcessLib.Kit;

/// <summary>
/// Builds and installs a package whenever its files change. It polls: a package has few sources, and the system's notifications
/// are lost on shared and mounted folders and run out in <c>node_modules</c>.
/// </summary>
internal sealed class PackageWatcher(PackageBuild build, Func<BuiltPackage, CancellationToken, Task> install)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private string? _sources;
    private string? _outputs;
    private string? _installed;
    private string? _lastSeen;

    /// <summary>Brings the node up to date. A failure is shown, and leaves it as it is.</summary>
    public async Task UpdateAsync(CancellationToken stopping)
    {
        // Sources are noted before the build and outputs after it, so that a save meanwhile starts another and its own writes do not.
        _sources = SourceStamp();
        try
        {
            try
            {
                await build.RunUnlessPrebuiltAsync(stopping);
            }
            finally
            {
                _outputs = OutputStamp();
            }

            var version =
                _outputs + Files.Stamp(build.Processes.Select(process => process.Assembly).Append(build.PathOf(PackageMetadata.FileName)));
            if (version == _installed)
                return;
            await install(build.Load(), stopping);
            _installed = version;
        }
        catch (Exception e) when (KitException.IsForUser(e))
        {
            build.Kit.Screen.Fail(e.Message);
            build.Kit.Screen.Say(_installed is null ? "Waiting for a change." : "The last version is still running. Waiting for a change.");
        }
    }

    /// <summary>Updates after each change, until it is cancelled. Packages take turns, as they may share projects.</summary>
    public static async Task WatchAsync(IReadOnlyList<PackageWatcher> watchers, CancellationToken stopping)
    {
        while (true)
        {
            var start = Stopwatch.GetTimestamp();
            var changed = watchers.Where(watcher => watcher.HasChanged()).ToList();
            var cost = Stopwatch.GetElapsedTime(start);
            foreach (var watcher in changed)
                await watcher.UpdateAsync(stopping);

            // Looking at a large package takes a twentieth of a core at most.
            await Task.Delay(TimeSpan.FromTicks(Math.Clamp(cost.Ticks * 20, Interval.Ticks, TimeSpan.TicksPerSecond)), stopping);
        }
    }

    // An editor saves in several steps, so the files must also have stood still since the last look.
    private bool HasChanged()
    {
        var before = _lastSeen;
        _lastSeen = SourceStamp() + OutputStamp();
        return _lastSeen == before && _lastSeen != _sources + _outputs;
    }

    private string SourceStamp() => Files.Stamp(
    [
        .. Files.Under(build.Folder, Files.HoldsSources).Where(ProcessProject.IsSource),
        .. build.Processes.SelectMany(process => process.Sources(build.Folder)),
        .. JavaScriptStep.AllSources(build.Folder),
        .. UiStep.Sources(build),
        .. build.Settings.LocalDependencies.SelectMany(folder => Files.In(Path.Combine(folder, "api"))),
        .. build.Settings.LocalDependencies.SelectMany(folder => Files.In(ContractStep.FolderOf(folder))),
    ]);

    private string OutputStamp() =>
        Files.Stamp(File.Exists(build.Folder) ? [build.Folder] : Files.Under(build.IsSourceFolder ? build.PathOf("pkg") : build.Folder));
}
