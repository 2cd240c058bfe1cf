namespace ProcessLib.Vfs;

/// <summary>A package's top-level directory. All processes of the package may use it; others need its capabilities.</summary>
public sealed class VfsDrive : VfsDirectory
{
    internal VfsDrive(VfsClient client, string path)
        : base(client, path)
    {
    }

    /// <summary>The drive's capabilities, to attach to a message or give to a child.</summary>
    /// <exception cref="InvalidOperationException">This process does not hold them, so the node would leave them out.</exception>
    public IReadOnlyList<Capability> GetCapabilities(DriveAccess access)
    {
        var node = Client.Process.Address.Node;
        var wanted = new List<Capability>();
        if ((access & DriveAccess.Read) != 0)
            wanted.Add(VfsCapabilities.Read(node, Path));
        if ((access & DriveAccess.Write) != 0)
            wanted.Add(VfsCapabilities.Write(node, Path));
        return wanted.TrueForAll(new List<Capability>(Client.Process.GetCapabilities()).Contains)
            ? wanted
            : throw new InvalidOperationException(
                "Cannot share "
                    + Path
                    + ": this process lacks that capability itself. For a drive of its own package, call Vfs.CreateDrive first.");
    }

    /// <summary>
    /// Sends a request with the drive's capabilities attached. Its target takes them with <see cref="VfsClient.AcceptDrives"/>,
    /// and can pass them on. They cannot be taken back.
    /// </summary>
    /// <inheritdoc cref="GetCapabilities" path="/exception"/>
    public void Share(Request request, DriveAccess access = DriveAccess.Read)
    {
        ArgumentNullException.ThrowIfNull(request);
        Client.Process.Send(request with { Capabilities = [.. request.Capabilities, .. GetCapabilities(access)] });
    }
}
