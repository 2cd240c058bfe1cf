using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>
/// Builds a package's C# processes. Starting MSBuild to learn that nothing changed costs a second or two, and a restore as much again,
/// so this remembers what each process was built from, and asks only for the stale ones.
/// </summary>
internal sealed partial class ProcessStep
{
    private readonly PackageBuild _build;
    private readonly BuildSettings _settings;
    private readonly string _recordFile;
    private readonly List<string> _projects;
    private UserFeed? _feed;

    private ProcessStep(PackageBuild build)
    {
        (_build, _settings) = (build, build.Settings);
        if (_settings is { InProcess: true, Compiles: true })
            throw new KitException("--compile is for components, and --in-process builds none. Leave one of them out.");
        _recordFile = build.WorkFile($"{_settings.Configuration}{(_settings.InProcess ? "-in-process" : "")}.json");
        var all = FindProjects(build.Folder).ToList();
        _projects = [.. (_settings.Include.Count > 0 ? Named(all, _settings.Include) : all).Except(Named(all, _settings.Exclude))];
    }

    public static Task<bool> RunAsync(PackageBuild build, CancellationToken stopping) =>
        build.Settings.BuildsProcesses ? new ProcessStep(build).RunAsync(stopping) : Task.FromResult(false);

    /// <summary>The projects of a package, without its tests and those of packages inside it.</summary>
    public static IEnumerable<string> FindProjects(string package) =>
        Files.Under(package, folder => Files.HoldsSources(folder) && !IsTests(folder.Name) && !IsPackage(folder.FullName))
            .Where(path => Path.GetExtension(path) == ".csproj" && !IsTests(Path.GetFileNameWithoutExtension(path)))
            .Order(StringComparer.Ordinal);

    private static bool IsTests(string name) => name.Split('.')[^1].ToLowerInvariant() is "test" or "tests";

    private static bool IsPackage(string folder) => File.Exists(Path.Combine(folder, "pkg", "manifest.json"));

    private async Task<bool> RunAsync(CancellationToken stopping)
    {
        if (_projects.Count == 0)
            return false;
        if (_projects.Select(Surroundings.ProblemWithPath).FirstOrDefault(problem => problem is not null) is { } misread)
            throw new KitException(misread);
        if (UserFeed.IsUsedBy(_projects.SelectMany(ProcessProject.BuildFilesOf).Distinct()))
            _feed = await UserFeed.UpdateAsync(_build.Kit, stopping);

        var record = ReadRecord();
        var restore = _settings.Force || record is null || record.RestoreStamp != RestoreStamp(record.Processes);
        var known = record?.Processes.Where(process => _projects.Contains(process.Project)).ToList() ?? [];
        var stale = known.Where(process => restore || process.Stamp != StampOf(process)).ToList();
        _build.Processes = known;
        if (!restore && stale.Count == 0)
            return false;

        // MSBuild goes by which file is newer, and would miss one that was saved during the last build or put back from a copy.
        foreach (var process in stale.Where(process => File.Exists(process.Compiled)))
            File.Delete(process.Compiled);

        var projects = restore ? _projects : [.. stale.Select(process => process.Project)];
        var names = string.Join(", ", projects.Select(Path.GetFileNameWithoutExtension));
        await _build.Kit.Screen.StepAsync(
            $"Building {names}",
            $"Built {names}",
            () => BuildAsync(projects, [.. known.Except(stale)], restore, stopping));
        return true;
    }

    private async Task BuildAsync(List<string> projects, List<ProcessProject> fresh, bool restore, CancellationToken stopping)
    {
        if (restore && await Surroundings.FindProblemAsync(_build.Folder, stopping) is { } problem)
            throw new KitException(problem);
        if (restore && _feed is not null)
            await _feed.EvictStaleCopiesAsync(_build.Folder, stopping);
        var factsFile = _build.WorkFile("facts.txt");
        File.Delete(factsFile);
        File.WriteAllLines(_build.WorkFile("projects.txt"), projects);

        var started = DateTime.UtcNow;
        var shown = new HashSet<string>();
        var succeeded = await MSBuild(restore, projects.Count).RunAsync(Show, stopping) == 0;

        // After a compile error the description still holds, and spares the next build its restore.
        if (File.Exists(factsFile))
        {
            var built = ProcessProject.Parse(File.ReadAllLines(factsFile)).Select(process =>
                succeeded && !AnySavedSince(started, process.Sources(_build.Folder)) ? process with { Stamp = StampOf(process) } : process);
            _build.Processes = [.. fresh, .. built];
            var isRestored = !AnySavedSince(started, _projects.SelectMany(ProcessProject.BuildFilesOf));
            Files.Update(_recordFile, Json.Serialize(new Record(isRestored ? RestoreStamp(_build.Processes) : "", _build.Processes)));
        }
        else
        {
            File.Delete(_recordFile);
        }

        if (!succeeded)
            throw new KitException($"{_build.Name} did not build. The lines above say why.");
        if (!File.Exists(factsFile))
            throw new KitException($"MSBuild built nothing in {_build.Folder}. Move the package to a path with fewer special characters.");

        // An error in a shared file comes once from each project.
        void Show(string line)
        {
            line = ProjectSuffix().Replace(line, "");
            if (_settings.Verbose || (line.Length > 0 && IsWorthShowing(line) && shown.Add(line)))
                _build.Kit.Screen.Say(line);
        }
    }

    // MSBuild indents its messages, and not its errors and warnings. Compiling takes long enough for its progress to be shown.
    private static bool IsWorthShowing(string line) =>
        !line.StartsWith("  ", StringComparison.Ordinal) || line.StartsWith("  Compiling ", StringComparison.Ordinal);

    private ChildProcess MSBuild(bool restore, int projectCount)
    {
        List<string> arguments =
        [
            "msbuild", Path.Combine(AppContext.BaseDirectory, "Processes.proj"), "-nologo", "-tl:off", "-clp:NoSummary",
            "-noAutoResponse", // MSBuild would take a Directory.Build.rsp from above pkit's own folder, which could silence the checks.
            "-v:m",
            $"-m:{Math.Min(projectCount, Environment.ProcessorCount)}",
            $"-p:Configuration={_settings.Configuration}",
        ];
        if (restore)
            arguments.Add("-restore");
        if (_settings.InProcess)
            arguments.Add("-p:BuildComponent=false");
        if (_settings.Compiles)
            arguments.Add("-p:CompileComponent=true");
        var msbuild = ChildProcess.Dotnet(_build.Folder, arguments);
        msbuild.Variables[KitContext.HomeVariable] = _build.Kit.Home;
        msbuild.Variables["ProcessFeatures"] = Symbols();
        return msbuild;
    }

    private string Symbols() => string.Join(';', _settings.Features.Select(feature => feature.ToUpperInvariant().Replace('-', '_')));

    private string StampOf(ProcessProject process) =>
        Files.Stamp([.. process.Sources(_build.Folder), process.Assembly, _settings.InProcess ? process.Assembly : process.Component])
        + Symbols() + (_settings.Compiles ? " compiled" : "");

    private string RestoreStamp(IEnumerable<ProcessProject> processes) => Files.Stamp(
    [
        .. _projects.SelectMany(ProcessProject.BuildFilesOf),
        .. processes.SelectMany(process => process.RestoreFiles(_build.Folder)),
        .. _feed?.Packages.Select(package => package.Path) ?? [],
    ]);

    private static bool AnySavedSince(DateTime start, IEnumerable<string> paths) =>
        paths.Select(File.GetLastWriteTimeUtc).Any(written => written > start && written <= DateTime.UtcNow);

    private Record? ReadRecord() =>
        File.Exists(_recordFile) && Json.TryDeserialize<Record>(File.ReadAllBytes(_recordFile), out var record) ? record : null;

    private List<string> Named(List<string> projects, IEnumerable<string> names) =>
    [
        .. names.SelectMany(name => projects.Where(project => IsNamed(project, name)).ToList() is { Count: > 0 } found
            ? found
            : JavaScriptStep.FindProcesses(_build.Folder).Exists(folder => JavaScriptStep.IsNamed(folder, name)) ? []
            : throw new KitException(
                $"{_build.Name} has no project {name}. It has: {string.Join(", ", projects.Select(Path.GetFileNameWithoutExtension))}.")),
    ];

    // file-transfer names FileTransfer.csproj, as it names its component.
    private static bool IsNamed(string project, string name) =>
        string.Equals(Path.GetFileNameWithoutExtension(project).Replace("-", ""), name.Replace("-", ""), StringComparison.OrdinalIgnoreCase)
        || (name.Length > 0 && Path.GetDirectoryName(project) == Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)));

    [GeneratedRegex(@" \[[^\[\]]+proj\]$")]
    private static partial Regex ProjectSuffix();

    [Wire]
    internal sealed record Record(string RestoreStamp, IReadOnlyList<ProcessProject> Processes);
}
