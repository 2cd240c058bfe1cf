using System.Text.RegularExpressions;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Unpacks and checks an export, which anyone may have written, beside the package's running processes.</summary>
/// <param name="node">The node.</param>
/// <param name="id">The package that gets it.</param>
/// <param name="folder">Is empty.</param>
/// <param name="room">What the package's budget lets it store.</param>
internal sealed partial class PackageImport(ServiceContext node, PackageId id, DataFolder folder, long room)
{
    private const int MostDescriptionBytes = 64 << 20;
    private const int LongestProcessName = 1024;

    private readonly NodeLimits _limits = node.Limits;
    private readonly Dictionary<string, long> _bytesByPart = [];
    private readonly HashSet<string> _states = [];
    private readonly long _free = new DiskReserve(node.Home).Free;
    private ExportDescription? _description;

    /// <summary>What it counts for against a budget, as the stores will count it.</summary>
    public long Bytes { get; private set; }

    public static BadArchiveException OverBudget(long room) => new(
        $"its data takes more than the {Math.Max(0, room):N0} bytes that Budget.MaxDiskBytes or NodeLimits.MaxTotalDiskBytes leaves " +
        "the package. Raise that.");

    /// <exception cref="BadArchiveException">It is refused.</exception>
    public void Unpack(string path, CancellationToken cancellationToken)
    {
        using (var states = folder.WriteStates())
            ArchiveReader.Read(path, entry => Take(entry, states), cancellationToken);
        if (_description is null)
            throw new BadArchiveException($"it has no {PackageExport.DescriptionName}, so it is no export.");
        folder.WriteCapabilities([.. _description.Capabilities]);

        // On a disk that ignores case, other names are that one too.
        if ((int)new FileInfo(Path.Join(folder.Drives, DataHome.CodeDrive)).Attributes != -1)
            throw HasCode();
        var check = new DatabaseCheck(node, cancellationToken);
        foreach (var kind in DataHome.DatabaseKinds)
        {
            foreach (var file in Directory.GetFiles(folder.DatabasesOf(kind)))
            {
                if (check.FindProblem(file, isKeyValue: kind == SystemProcesses.KeyValue.Name) is { } problem)
                    throw new BadArchiveException($"its entry '{kind}/{Path.GetFileName(file)}' {problem}.");
            }
        }

        if (node.FlushToDisk)
            folder.Flush();
    }

    private static BadArchiveException HasCode() =>
        new($"it has the drive '{DataHome.CodeDrive}', which is code. Only an install changes that.");

    // As DatabaseKey spells them. SQLite would take another name, such as one that ends in "-wal", for part of a database.
    [GeneratedRegex(@"^[A-Za-z0-9-]{1,64}-[0-9a-f]{32}\.db\z")]
    private static partial Regex DatabaseName();

    private void Take(ArchiveEntry entry, BinaryWriter states)
    {
        switch (entry.Names, entry.Type)
        {
            case ([PackageExport.DescriptionName], FileType.File) when _description is null:
                _description = Describe(entry);
                break;
            case ([HomeBackup.DescriptionName], _):
                throw new BadArchiveException("it is a backup of a whole node, and not one package's export. Restore it into a new home.");
            case ([var part], FileType.Directory) when part is PackageExport.StatesName or PackageExport.DrivesName || IsKind(part):
                break;
            case ([PackageExport.StatesName, var name], FileType.File):
                AddState(entry, Uri.UnescapeDataString(name), states);
                break;
            case ([var kind, var name], FileType.File) when IsKind(kind) && DatabaseName().IsMatch(name):
                entry.Extract(folder.DatabasesOf(kind), skip: 1, linkLevels: -1, flushToDisk: false, length => Count(
                    kind, DatabaseSizes.EntryBytes, length, _limits.MaxPackageDatabaseBytes, nameof(NodeLimits.MaxPackageDatabaseBytes)));
                break;
            case ([PackageExport.DrivesName, DataHome.CodeDrive, ..], _):
                throw HasCode();
            case ([PackageExport.DrivesName, _, ..], _):
                entry.Extract(folder.Drives, skip: 1, linkLevels: entry.Names.Length - 3, node.FlushToDisk, length => Count(
                    entry.Names[0], DiskQuota.EntryBytes, length, _limits.MaxPackageFileBytes, nameof(NodeLimits.MaxPackageFileBytes)));
                break;
            default:
                throw entry.Refused("is nothing that an export has");
        }

        static bool IsKind(string name) => DataHome.DatabaseKinds.Contains(name);
    }

    private ExportDescription Describe(ArchiveEntry entry)
    {
        var description = entry.ReadDescription<ExportDescription>(PackageExport.Format, MostDescriptionBytes);
        if (description.Package != id.ToString())
            throw new BadArchiveException(
                $"it has the data of {ArchiveEntry.Quote(description.Package)}, not of {id}. Check the id and the file.");
        if (description.Capabilities.Any(own => !IsProcessName(own.Process) || own.For(id, node.Address.Node) is null))
            throw entry.Refused("lists a capability that is not to one of the package's own drives or databases");
        return description;
    }

    private bool IsProcessName(string name) =>
        name.Length <= LongestProcessName && !name.Any(char.IsControl) && ProcessId.TryParse($"{name}:{id}", out var process)
            && process.Name == name;

    private void AddState(ArchiveEntry entry, string process, BinaryWriter states)
    {
        if (!IsProcessName(process) || !_states.Add(process))
            throw entry.Refused("names no process of the package, or the same as an earlier one");
        if (entry.Length > _limits.MaxMessageBytes)
            throw entry.Refused($"is a larger state than NodeLimits.{nameof(NodeLimits.MaxMessageBytes)} allows");
        Count(
            PackageExport.StatesName,
            DiskQuota.EntryBytes,
            entry.Length,
            _limits.MaxPackageStateBytes,
            nameof(NodeLimits.MaxPackageStateBytes));
        DataFolder.AddState(states, process, (int)entry.Length, entry.CopyTo);
    }

    /// <summary>Refuses an entry before any of it is written.</summary>
    private void Count(string part, long entryBytes, long length, long most, string limit)
    {
        var (before, cost) = (_bytesByPart.GetValueOrDefault(part), (Int128)entryBytes + length);
        if (Bytes + cost > room)
            throw OverBudget(room);
        if (before + cost > most)
            throw new BadArchiveException($"its '{part}' takes more than the {most:N0} bytes of NodeLimits.{limit}. Raise that.");
        if (Bytes + cost > _free)
            throw new BadArchiveException($"its data takes more than the {_free:N0} bytes that are free on the node's disk.");
        (_bytesByPart[part], Bytes) = (before + (long)cost, Bytes + (long)cost);
    }
}
