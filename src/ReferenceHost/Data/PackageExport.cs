namespace ProcessLib.ReferenceHost;

/// <summary>The first entry of an export.</summary>
[Wire]
internal sealed record ExportDescription(long Format, string Package, IReadOnlyList<OwnCapability> Capabilities);

/// <summary>Writes one package's data as an archive. Nothing in it names the node.</summary>
internal static class PackageExport
{
    public const int Format = 1;
    public const string DescriptionName = "export.json", StatesName = "states", DrivesName = "drives";

    /// <summary>Call it in the installer's turn.</summary>
    public static void Write(PackageData data, PackageId id, ArchiveWriter archive, CancellationToken cancellationToken) =>
        data.Copy(id, moment =>
        {
            var description = new ExportDescription(Format, id.ToString(), data.Rows.ReadCapabilities(moment, id));
            archive.AddFile(DescriptionName, Json.Serialize(description));
            foreach (var (process, value) in DataRows.ReadStates(moment, id))
                archive.AddFile($"{StatesName}/{Uri.EscapeDataString(process).Replace(".", "%2E", StringComparison.Ordinal)}", value);
            moment.Rows.Dispose();
            foreach (var kind in DataHome.DatabaseKinds)
            {
                foreach (var (name, copy) in moment.CopyDatabases(data.Home.DatabasesOf(kind, id), cancellationToken))
                    archive.MoveIn($"{kind}/{name}", copy);
            }

            moment.DrivesOf(id.ToString()).WriteTo(archive, DrivesName, drive => drive != DataHome.CodeDrive);
        });
}
