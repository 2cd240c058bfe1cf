namespace ProcessLib.Vfs;

/// <summary>The kinds of <see cref="VfsException"/> that a caller may want to tell apart.</summary>
public enum VfsErrorKind
{
    /// <summary>Any other failure, such as a full disk.</summary>
    Other,

    /// <summary>The file, or a directory on the way to it, does not exist.</summary>
    NotFound,

    /// <summary>This process lacks the drive's capability.</summary>
    AccessDenied,

    /// <summary>The path is not in a drive, or has a name that the node cannot store.</summary>
    InvalidPath,

    /// <summary>The zip archive is damaged, unsafe or too large.</summary>
    InvalidArchive,

    /// <summary>The VFS could not be messaged, or did not answer in time. After a timeout the action may still happen.</summary>
    NoResponse,
}

/// <summary>A file operation failed.</summary>
public sealed class VfsException : IOException
{
    internal VfsException(VfsRequest request, VfsErrorKind kind, string reason, Exception? cause = null)
        : base("Cannot " + Verb(request.Action) + " " + request.Path + ": " + reason, cause) => (Path, Kind) = (request.Path, kind);

    /// <summary>The path of the request.</summary>
    public string Path { get; }

    /// <summary>What went wrong.</summary>
    public VfsErrorKind Kind { get; }

    /// <summary>The error as the VFS sent it, if it sent one.</summary>
    public VfsError? Error { get; private init; }

    internal static VfsException From(VfsRequest request, VfsError error)
    {
        var (kind, reason) = error switch
        {
            VfsError.NoReadCap => (VfsErrorKind.AccessDenied, "this process lacks the drive's read capability. Its owner can share it."),
            VfsError.NoWriteCap when request.Action is VfsAction.Rename or VfsAction.CopyFile =>
                (VfsErrorKind.AccessDenied, "this process needs the write capabilities of both drives. Or read the file and write it."),
            VfsError.NoWriteCap => (VfsErrorKind.AccessDenied, "this process lacks the drive's write capability. Its owner can share it."),
            VfsError.MalformedRequest => (
                VfsErrorKind.InvalidPath,
                "the node refused the path. Use /package:publisher/drive/name, with plain names."),
            VfsError.ParseError parse => (VfsErrorKind.InvalidArchive, "the data is not a zip archive. " + parse.Error),
            VfsError.UnzipError => (
                VfsErrorKind.InvalidArchive,
                "an entry is damaged or leaves the directory, or the archive expands too far."),
            VfsError.IOError io => (IsNotFound(io.Message) ? VfsErrorKind.NotFound : VfsErrorKind.Other, io.Message),
            VfsError.NoBlob => (VfsErrorKind.Other, "the request needs a blob."),
            _ => (VfsErrorKind.Other, "the kernel did not store the drive's capabilities. Drop some that this process holds."),
        };
        return new VfsException(request, kind, reason) { Error = error };
    }

    // The wire has no case for it, but Rust ends the text with the system's code. 3 is a missing directory on Windows.
    internal static bool IsNotFound(string message) =>
        message.EndsWith("(os error 2)", StringComparison.Ordinal) || message.EndsWith("(os error 3)", StringComparison.Ordinal);

    private static string Verb(VfsAction action) => action switch
    {
        VfsAction.CreateDrive or VfsAction.CreateDir or VfsAction.CreateDirAll or VfsAction.CreateFile => "create",
        VfsAction.OpenFile => "open",
        VfsAction.CloseFile => "close",
        VfsAction.Write or VfsAction.WriteAll or VfsAction.Append or VfsAction.SetLen or VfsAction.SyncAll => "write",
        VfsAction.ReadDir => "list",
        VfsAction.RemoveFile or VfsAction.RemoveDir or VfsAction.RemoveDirAll => "delete",
        VfsAction.Rename => "move",
        VfsAction.CopyFile => "copy",
        VfsAction.AddZip => "extract into",
        _ => "read",
    };
}
