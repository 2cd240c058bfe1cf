namespace ProcessLib.Kit;

/// <summary>Builds each <c>NAME/src/lib.js</c> of a package into <c>pkg/NAME.wasm</c>, with jco.</summary>
internal static class JavaScriptStep
{
    private const string HowToInstall = "Install Node.js, which builds the processes that are written in JavaScript.";

    private const string Tools = """
        {
          "private": true,
          "dependencies": { "@bytecodealliance/componentize-js": "0.23.0", "@bytecodealliance/jco": "1.42.0" }
        }
        """;

    /// <summary>
    /// The folders of its JavaScript processes: those whose component the package lists. One for Kinode was built by other tools.
    /// </summary>
    public static List<string> FindProcesses(string package)
    {
        var lists = new[] { ManifestFile.Name, ScriptsFile.Name }.Select(file => Files.ReadText(Path.Combine(package, "pkg", file)) ?? "");
        return
        [
            .. from folder in Candidates(package)
               where Files.ReadText(EntryOf(folder))?.Contains("kinode:process", StringComparison.Ordinal) == false
               where lists.Any(list => IsListed(list, Path.GetFileName(folder)))
               orderby folder
               select folder,
        ];
    }

    /// <summary>Whether a name of <c>--include</c> or <c>--exclude</c> stands for that folder.</summary>
    public static bool IsNamed(string folder, string name) =>
        Path.GetFileName(folder) == name || (name.Length > 0 && folder == Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)));

    /// <summary>What a watcher looks at. No file is opened, as an editor may be replacing it.</summary>
    public static IEnumerable<string> AllSources(string package) => Candidates(package).SelectMany(Sources);

    public static async Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        var (settings, changed) = (build.Settings, false);
        foreach (var folder in settings.BuildsProcesses ? FindProcesses(build.Folder) : [])
        {
            if ((settings.Include.Count == 0 || settings.Include.Any(name => IsNamed(folder, name)))
                && !settings.Exclude.Any(name => IsNamed(folder, name)))
                changed |= await BuildAsync(build, folder, stopping);
        }

        return changed;
    }

    private static IEnumerable<string> Candidates(string package) => Files.FoldersIn(package)
        .Where(folder => folder.Name != UiStep.FolderName && File.Exists(EntryOf(folder.FullName)) && Files.HoldsSources(folder))
        .Select(folder => folder.FullName);

    private static IEnumerable<string> Sources(string folder) =>
        Files.Under(folder, Files.HoldsSources).Where(path => Path.GetExtension(path) is ".js" or ".mjs" or ".json");

    private static string EntryOf(string folder) => Path.Combine(folder, "src", "lib.js");

    private static bool IsListed(string list, string name) =>
        list.Contains($"\"{name}.wasm\"", StringComparison.Ordinal) || list.Contains($"\"/{name}.wasm\"", StringComparison.Ordinal);

    private static async Task<bool> BuildAsync(PackageBuild build, string folder, CancellationToken stopping)
    {
        var name = Path.GetFileName(folder);
        var (component, stampFile) = (build.PathOf("pkg", name + ".wasm"), build.WorkFile(name + ".js.stamp"));
        if (!build.Settings.SkipsNpmInstall && NpmProject.In(folder, HowToInstall) is { } project)
            await project.InstallAsync(build.Kit.Screen, stopping);

        // Taken before jco runs, so that a file saved meanwhile is built next time.
        var sources = Files.ContentStamp(Sources(folder)) + Tools;
        if (!build.Settings.Force && Files.ReadText(stampFile) == sources + Files.Stamp([component]))
            return false;

        var (jco, wit, output) = (await InstallAsync(build.Kit, stopping), build.WorkFile("process.wit"), build.WorkFile(name + ".wasm"));
        using (var text = new StreamReader(typeof(JavaScriptStep).Assembly.GetManifestResourceStream("process.wit")!))
            Files.Update(wit, await text.ReadToEndAsync(stopping));

        // A node has no wasi:http to give.
        string[] arguments =
        [
            jco, "componentize", Path.GetRelativePath(folder, EntryOf(folder)), "--wit", wit, "--world-name", "process-v1",
            "--disable", "http", "fetch-event", "--bundle", "--out", output,
        ];
        await build.Kit.Screen.StepAsync($"Building {name}", $"Built {name}", () =>
            new ChildProcess("node", arguments, folder, HowToInstall).OutputAsync($"jco could not build {EntryOf(folder)}:", stopping));
        File.Move(output, component, overwrite: true);
        Files.Update(stampFile, sources + Files.Stamp([component]));
        return true;
    }

    /// <summary>Gives jco's script. One copy in pkit's home serves every package.</summary>
    private static async Task<string> InstallAsync(KitContext kit, CancellationToken stopping)
    {
        var folder = Path.Combine(kit.Home, "jco");
        using var turn = await Files.LockAsync(Path.Combine(folder, "lock"), kit.Screen, stopping);
        Files.Update(Path.Combine(folder, "package.json"), Tools);
        await NpmProject.In(folder, HowToInstall)!.InstallAsync(kit.Screen, stopping);
        return Path.Combine(folder, "node_modules", "@bytecodealliance", "jco", "dist", "jco.js");
    }
}
