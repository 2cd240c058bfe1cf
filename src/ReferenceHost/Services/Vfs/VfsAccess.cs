using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Who may do what in the VFS (VFS-45 to VFS-48).</summary>
internal sealed class VfsAccess(ServiceContext context)
{
    private readonly string _node = context.Address.Node;
    private readonly Capability _root = VfsCapabilities.Root(context.Address.Node);

    public static bool IsRead(VfsAction action) =>
        action
            is VfsAction.Read
                or VfsAction.ReadExact
                or VfsAction.ReadToEnd
                or VfsAction.ReadToString
        or VfsAction.Seek or VfsAction.Len or VfsAction.Metadata or VfsAction.ReadDir or VfsAction.Hash;

    public bool IsRoot(Address sender) => sender.Process == SystemProcesses.Kernel || context.Holds(sender, _root);

    /// <summary><paramref name="destination"/> is that of a move or a copy.</summary>
    public bool Allows(Address sender, VfsAction action, DrivePath path, DrivePath? destination)
    {
        var package = sender.Package.ToString();
        if ((path.Package == package && (destination ?? path).Package == package) || IsRoot(sender))
            return true;
        if (IsRead(action))
            return context.Holds(sender, VfsCapabilities.Read(_node, path.Drive));
        return action is not VfsAction.CreateDrive && MayWrite(sender, path) && (destination is null || MayWrite(sender, destination));
    }

    public bool Grant(Address creator, DrivePath path) =>
        context.Grant(creator, VfsCapabilities.Read(_node, path.Drive), VfsCapabilities.Write(_node, path.Drive));

    private bool MayWrite(Address sender, DrivePath path) => context.Holds(sender, VfsCapabilities.Write(_node, path.Drive));
}
