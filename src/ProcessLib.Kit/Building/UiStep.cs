namespace ProcessLib.Kit;

/// <summary>Runs the <c>build:copy</c> script of a package's <c>ui</c> folder, which fills <c>pkg/ui</c>.</summary>
internal static class UiStep
{
    public const string FolderName = "ui";

    private const string Script = "build:copy";

    public static async Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        if (!build.Settings.BuildsUi || ProjectOf(build) is not { } ui)
            return false;
        var stampFile = build.WorkFile("ui.stamp");
        var screen = build.Kit.Screen;
        if (!build.Settings.Force && Files.ReadText(stampFile) == Files.ContentStamp(Sources(build)) + OutputStamp(build))
            return false;

        if (!build.Settings.SkipsNpmInstall)
            await ui.InstallAsync(screen, stopping);

        // Taken before the script runs, so that a file saved meanwhile is built next time.
        var sources = Files.ContentStamp(Sources(build));
        await screen.StepAsync($"Building the UI of {build.Name}", $"Built the UI of {build.Name}", async () =>
        {
            var lines = await ui.Npm("run", Script).OutputAsync($"`npm run {Script}` failed in {ui.Folder}:", stopping);
            if (build.Settings.Verbose)
                screen.Say(string.Join('\n', lines));
        });
        Files.Update(stampFile, sources + OutputStamp(build));
        return true;
    }

    /// <summary>Null unless the package has a UI that is built.</summary>
    public static NpmProject? ProjectOf(PackageBuild build) =>
        NpmProject.In(build.PathOf(FolderName)) is { } ui && ui.HasScript(Script) ? ui : null;

    public static IEnumerable<string> Sources(PackageBuild build) =>
        Files
            .Under(build.PathOf(FolderName), Files.HoldsSources)
            .Where(path => Path.GetExtension(path) is not (".tsbuildinfo" or ".log" or ".swp" or [.., '~']))
            .Concat(ClientStep.Outputs(build));

    private static string OutputStamp(PackageBuild build) => Files.Stamp(Files.Under(build.PathOf("pkg", FolderName)));
}
