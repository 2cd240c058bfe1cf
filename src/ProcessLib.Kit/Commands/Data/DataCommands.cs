using System.CommandLine;

namespace ProcessLib.Kit;

/// <summary>What the commands for a running node's data share.</summary>
internal abstract class DataCommand : KitCommand
{
    private readonly NodeAddressFlags _address;

    protected DataCommand(string name, string description)
        : base(name, null, description) => _address = new NodeAddressFlags(this);

    protected DataClient Connect(ParseResult line) => new(_address.Read(line));

    protected Argument<PackageId> PackageArgument()
    {
        var package = this.Argument<PackageId>("PACKAGE", "The package's id, such as chat:template.os");
        package.CustomParser = result =>
        {
            if (!PackageId.TryParse(result.Tokens[0].Value, out var id))
                result.AddError($"PACKAGE takes an id such as chat:template.os, not '{result.Tokens[0].Value}'.");
            return id;
        };
        return package;
    }
}

/// <summary>A command that saves an archive.</summary>
internal abstract class SavingCommand : DataCommand
{
    private readonly string _action;
    private readonly Argument<PackageId>? _package;
    private readonly Argument<string> _file;
    private readonly Option<bool> _force;

    protected SavingCommand(string name, string description, string action, bool takesPackage)
        : base(name, description)
    {
        (_action, _package) = (action, takesPackage ? PackageArgument() : null);
        _file = this.Argument<string>("FILE", "The .tar.gz to write").AsPath();
        _force = this.Option<bool>("--force", "-f", "Replace FILE if it is there");
    }

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var (id, path) = (_package is null ? null : line.GetRequiredValue(_package), Path.GetFullPath(line.GetRequiredValue(_file)));
        if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path)))
            throw new KitException($"{path} is a folder, or is in one that does not exist. Name a file in a folder that does.");
        if (File.Exists(path) && !line.GetValue(_force))
            throw new KitException($"{path} is there already. Choose another name, or add --force to replace it.");
        using var node = Connect(line);
        var bytes = await node.DownloadAsync(_action, id, path, stopping);
        kit.Screen.Print($"Saved {(id is null ? "a backup of" : $"the data of {id} from")} {node.Url} as {path} ({bytes:N0} bytes)");
        return 0;
    }
}

internal sealed class ExportDataCommand()
    : SavingCommand("export-data", "Save a package's states, drives and databases from a running node", "export", takesPackage: true)
{
    public override IReadOnlyList<string> Examples => ["pkit export-data chat:template.os chat.tar.gz"];
}

internal sealed class BackupCommand()
    : SavingCommand("backup", "Save all of a running node's home, with its keys, as it is at one moment", "backup", takesPackage: false)
{
    public override IReadOnlyList<string> Examples => ["pkit backup node.tar.gz", "pkit backup node.tar.gz --force -p 8081"];
}

internal sealed class ImportDataCommand : DataCommand
{
    private readonly Argument<PackageId> _package;
    private readonly Argument<string> _file;

    public ImportDataCommand()
        : base("import-data", "Replace a package's data on a running node with an export") =>
        (_package, _file) = (PackageArgument(), this.Argument<string>("FILE", "What export-data wrote").AsPath());

    public override IReadOnlyList<string> Examples => ["pkit import-data chat:template.os chat.tar.gz -p 8081"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var (id, path) = (line.GetRequiredValue(_package), line.GetRequiredValue(_file));
        await using var file = File.Exists(path)
            ? File.OpenRead(path)
            : throw new KitException($"There is no file {Path.GetFullPath(path)}.");
        using var node = Connect(line);
        await node.RunAsync("import", id, file, stopping);
        kit.Screen.Print($"Replaced the data of {id} on {node.Url}");
        return 0;
    }
}

internal sealed class DeleteDataCommand : DataCommand
{
    private readonly Argument<PackageId> _package;
    private readonly Option<bool> _yes;

    public DeleteDataCommand()
        : base("delete-data", "Delete a package's states, drives and databases from a running node") =>
        (_package, _yes) = (PackageArgument(), this.Option<bool>("--yes", "-y", "Confirm it: the data cannot be brought back"));

    public override IReadOnlyList<string> Examples => ["pkit delete-data chat:template.os --yes"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var id = line.GetRequiredValue(_package);
        using var node = Connect(line);
        if (!line.GetValue(_yes))
            throw new KitException($"This would delete all data of {id} from {node.Url} for good. Add --yes to go ahead.");
        await node.RunAsync("delete", id, null, stopping);
        kit.Screen.Print($"Deleted the data of {id} from {node.Url}");
        return 0;
    }
}
