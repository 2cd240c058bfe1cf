using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class StartPackageCommand : KitCommand
{
    public const int TrialSeconds = 1;

    private readonly Argument<string> _folder;
    private readonly Option<PackageId> _id;
    private readonly Option<Dialect?> _dialect;
    private readonly NodeAddressFlags _address;
    private readonly TrialFlags _trial;

    public StartPackageCommand()
        : base("start-package", "s", "Install a built package on a running node, and start it")
    {
        _folder = this.FolderArgument("The package's folder, or its zip");
        _id = this.PackageIdOption();
        _dialect = this.DialectOption();
        _address = new NodeAddressFlags(this);
        _trial = new TrialFlags(this, TrialSeconds);
    }

    public override IReadOnlyList<string> Examples =>
        ["pkit start-package my-app -p 8081", "pkit start-package chat.zip --package-id chat:template.os -u http://localhost:8080"];

    public static async Task InstallAsync(Package package, InstallOptions options, Uri url, Screen screen, CancellationToken stopping)
    {
        using var node = new NodeClient(url);
        await screen.StepAsync($"Installing {package.Id}", null, () => node.InstallAsync(package, options, stopping));
        screen.Print($"Installed {package.Id} on {node.Url}");
    }

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var package = Package.Load(line.GetRequiredValue(_folder), line.GetValue(_id)).WithDialect(line.GetValue(_dialect));
        await InstallAsync(package, _trial.Read(line), _address.Read(line), kit.Screen, stopping);
        return 0;
    }
}
