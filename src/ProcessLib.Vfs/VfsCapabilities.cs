namespace ProcessLib.Vfs;

/// <summary>What a process may do in a drive. Write does not imply read.</summary>
[Flags]
public enum DriveAccess
{
    /// <summary>Read and list.</summary>
    Read = 1,

    /// <summary>Create, change and delete.</summary>
    Write = 2,

    /// <summary>Both.</summary>
    ReadWrite = Read | Write,
}

/// <summary>Describes the capabilities that a node's VFS issues.</summary>
public static class VfsCapabilities
{
    /// <summary>The right to read a drive.</summary>
    /// <param name="node">The node's real name.</param>
    /// <param name="drive">The drive's path: <c>/package:publisher/drive</c>.</param>
    public static Capability Read(string node, string drive) => Of(node, "read", drive);

    /// <summary>The right to write in a drive.</summary>
    /// <inheritdoc cref="Read" path="/param"/>
    public static Capability Write(string node, string drive) => Of(node, "write", drive);

    /// <summary>The right to do anything in every drive.</summary>
    public static Capability Root(string node) => new(SystemProcesses.Vfs.At(node), """{"root":true}""");

    private static Capability Of(string node, string kind, string drive) => new(
        SystemProcesses.Vfs.At(node),
        "{\"kind\": \"" + kind + "\", \"drive\": " + System.Text.Encoding.UTF8.GetString(Json.Serialize(drive)) + "}");

    [Wire]
    internal sealed record DriveParams(string Kind, string Drive);
}
