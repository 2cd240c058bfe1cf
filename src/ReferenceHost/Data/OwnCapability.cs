using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A process's capability to a drive or database of its own package. It names no node or package, so that one from an archive can be
/// nothing more than the process would get by opening that drive or database.
/// </summary>
/// <param name="Process">The holder's name.</param>
/// <param name="Service"><c>vfs</c>, <c>kv</c> or <c>sqlite</c>.</param>
/// <param name="Kind"><c>read</c> or <c>write</c>.</param>
/// <param name="Name">The drive's or the database's.</param>
[Wire]
internal sealed record OwnCapability(string Process, string Service, string Kind, string Name)
{
    /// <summary>Null unless this node issued the capability for the package's data.</summary>
    public static OwnCapability? Of(string process, Capability capability, PackageId package, string node)
    {
        var (issuer, json) = (capability.Issuer, System.Text.Encoding.UTF8.GetBytes(capability.Params));
        var own = issuer.Package != SystemProcesses.Distro ? null
            : Json.TryDeserialize<VfsCapabilities.DriveParams>(json, out var drive)
                ? new OwnCapability(process, issuer.Process.Name, drive.Kind, drive.Drive[(drive.Drive.LastIndexOf('/') + 1)..])
            : Json.TryDeserialize<DatabaseCapabilities.Params>(json, out var database)
                ? new OwnCapability(process, issuer.Process.Name, database.Kind, database.DbKey.Item2)
            : null;
        return own?.For(package, node)?.Equals(capability) == true ? own : null;
    }

    /// <summary>Null if it is not one that a node issues.</summary>
    public Capability? For(PackageId package, string node)
    {
        if (Kind is not ("read" or "write"))
            return null;
        if (Service == SystemProcesses.Vfs.Name && Name != DataHome.CodeDrive && Name.Length <= 255
            && DiskNames.OfThisSystem.CanStore(Name))
            return Kind == "read" ? VfsCapabilities.Read(node, $"/{package}/{Name}") : VfsCapabilities.Write(node, $"/{package}/{Name}");
        if (!DataHome.DatabaseKinds.Contains(Service) || !Database.IsValidName(Name))
            return null;
        var issuer = new ProcessId(Service, SystemProcesses.Distro).At(node);
        return Kind == "read" ? DatabaseCapabilities.Read(issuer, package, Name) : DatabaseCapabilities.Write(issuer, package, Name);
    }
}
