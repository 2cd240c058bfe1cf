namespace ProcessLib.ReferenceHost;

/// <summary>The one thing that the kernel asks of the VFS. It asks by message, so that the asker's capabilities apply.</summary>
internal static class ProgramFiles
{
    /// <summary>The response has a blob only if the file was read.</summary>
    public static Request ReadRequest(string path) =>
        new(SystemProcesses.Vfs.At(Address.OurNode), Json.Serialize(new ReadFile(path, "Read")))
        {
            TimeoutSeconds = Request.DefaultTimeoutSeconds,
        };

    [Wire]
    internal sealed record ReadFile(string Path, string Action);
}
