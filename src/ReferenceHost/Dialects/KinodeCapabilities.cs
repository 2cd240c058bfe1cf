using System.Text;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Capabilities as a process from before Kinode 0.10 spells them. The stores hold only the current spelling.</summary>
internal static class KinodeCapabilities
{
    public static Capability Early(Capability capability, Dialect dialect)
    {
        var text = capability.Params;
        if (IsDatabase(capability) && TryRead<DatabaseCapabilities.Params>(capability) is { } database)
            text = Write(new DatabaseParams(database.DbKey.Item2, database.Kind));
        else if (dialect == Dialect.Kinode07
            && capability.Issuer.Process == SystemProcesses.Vfs
            && TryRead<VfsCapabilities.DriveParams>(capability) is { } drive)
            text = Write(new SortedDriveParams(drive.Drive, drive.Kind));
        return new Capability(KinodeNames.Early(capability.Issuer), text);
    }

    /// <summary>An early database capability names no package (DB-K9), so it is taken to be for that of <paramref name="owner"/>.</summary>
    public static Capability Current(Capability capability, PackageId owner) => new(
        KinodeNames.Current(capability.Issuer),
        ReadDatabase(capability) is { } early ? Write(new DatabaseCapabilities.Params(early.Kind, (owner, early.Db))) : capability.Params);

    /// <summary>Whether it could stand for the databases of several packages.</summary>
    public static bool IsAmbiguous(Capability capability) => ReadDatabase(capability) is not null;

    private static bool IsDatabase(Capability capability) =>
        capability.Params != Capability.MessagingParams
        && (capability.Issuer.Process == SystemProcesses.KeyValue || capability.Issuer.Process == SystemProcesses.Sqlite);

    private static DatabaseParams? ReadDatabase(Capability capability) =>
        IsDatabase(capability) ? TryRead<DatabaseParams>(capability) : null;

    private static T? TryRead<[WireType] T>(Capability capability)
        where T : class => Json.TryDeserialize<T>(Encoding.UTF8.GetBytes(capability.Params), out var value) ? value : null;

    private static string Write<[WireType] T>(T value) => Encoding.UTF8.GetString(Json.Serialize(value));

    [Wire]
    internal sealed record DatabaseParams(string Db, string Kind);

    /// <summary>Kinode 0.7 compared params as text, so its processes look for exactly this (VFS-K17).</summary>
    [Wire]
    internal sealed record SortedDriveParams(string Drive, string Kind);
}
