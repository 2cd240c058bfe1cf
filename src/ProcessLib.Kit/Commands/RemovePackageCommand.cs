using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class RemovePackageCommand : KitCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<string> _package;
    private readonly Option<string> _publisher;
    private readonly Option<PackageId> _id;
    private readonly NodeAddressFlags _address;

    public RemovePackageCommand()
        : base("remove-package", "r", "Uninstall a package from a running node. Its state stays")
    {
        _folder = this.FolderArgument();
        _package = this.Option<string>("--package", "-a", "The package's name, with --publisher, in place of DIR", "NAME");
        _publisher = this.Option<string>("--publisher", "-u", "The package's publisher", "NODE");
        _id = this.PackageIdOption();
        _address = new NodeAddressFlags(this, urlAlias: null);
    }

    public override IReadOnlyList<string> Examples =>
        ["pkit remove-package my-app", "pkit remove-package -a my-app -u template.os -p 8081"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var id = line.GetValue(_id) ?? (line.GetValue(_package), line.GetValue(_publisher)) switch
        {
            (null, null) => PackageMetadata.Load(line.GetRequiredValue(_folder)).Id,
            ({ } name, { } publisher) => PackageId.Parse($"{name}:{publisher}"),
            _ => throw new KitException(
                "Give both --package and --publisher, or a package's folder. Here -u is the publisher, and the node's address is --url."),
        };
        using var node = new NodeClient(_address.Read(line));
        await node.UninstallAsync(id, stopping);
        kit.Screen.Print($"Removed {id} from {node.Url}");
        return 0;
    }
}
