using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class DevUiCommand : KitCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<bool> _release;
    private readonly Option<bool> _skipInstall;
    private readonly NodeAddressFlags _address;

    public DevUiCommand()
        : base("dev-ui", "d", "Run the development server of a package's UI, against a running node")
    {
        _folder = this.FolderArgument();
        _release = this.Option<bool>("--release", null, "Run the script start, in place of dev");
        _skipInstall = this.Option<bool>("--skip-deps-check", "-s", "Do not run npm install");
        _address = new NodeAddressFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["pkit dev-ui my-app", "pkit dev-ui -p 8081"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var folder = Path.GetFullPath(Path.Combine(line.GetRequiredValue(_folder), UiStep.FolderName));
        var ui =
            NpmProject.In(folder)
            ?? throw new KitException($"There is no package.json in {folder}. Give the folder of a package whose UI is built with npm.");
        var script = line.GetValue(_release) ? "start" : "dev";
        if (!ui.HasScript(script))
            throw new KitException($"The package.json in {folder} has no script {script}. Add one that starts the server.");
        if (!line.GetValue(_skipInstall))
            await ui.InstallAsync(kit.Screen, stopping);

        var server = ui.Npm("run", script);
        server.Variables["VITE_NODE_URL"] = _address.Read(line).ToString().TrimEnd('/');
        try
        {
            return await server.RunAsync(kit.Screen.Print, stopping) is not 0 and var code
                ? throw new KitException($"`npm run {script}` ended with code {code}.")
                : 0;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // This is how a server is meant to end.
            return 0;
        }
    }
}
