using System.CommandLine;
using System.Text;

namespace ProcessLib.Kit;

internal sealed class ViewApiCommand : KitCommand
{
    private readonly Argument<string?> _package;
    private readonly NodeAddressFlags _address;

    public ViewApiCommand()
        : base("view-api", "v", "List the APIs on a running node, or show one package's WIT")
    {
        _package = this.Argument<string?>("PACKAGE", "A package's id", ArgumentArity.ZeroOrOne);
        _address = new NodeAddressFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["pkit view-api", "pkit view-api demo:template.os"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        using var node = new NodeClient(_address.Read(line));
        if (line.GetValue(_package) is { } package)
        {
            foreach (
                var (name, bytes) in (await node.GetApiAsync(PackageId.Parse(package), stopping)).OrderBy(
                    file => file.Key,
                    StringComparer.Ordinal))
                kit.Screen.Print($"// {name}\n{Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF').TrimEnd()}\n");
            return 0;
        }

        var ids = await node.ListApisAsync(stopping);
        foreach (var id in ids)
            kit.Screen.Print(id.ToString());
        if (ids.Count == 0)
            kit.Screen.Say($"No package at {node.Url} has an API.");
        return 0;
    }
}
