namespace ProcessLib.Vfs;

/// <summary>A response body from <c>vfs:distro:sys</c>.</summary>
[Wire]
public abstract record VfsResponse
{
    private VfsResponse()
    {
    }

    /// <summary>Done.</summary>
    public sealed record Ok : VfsResponse;

    /// <summary>Failed.</summary>
    /// <param name="Error">Why.</param>
    [WireTuple]
    public sealed record Err(VfsError Error) : VfsResponse;

    /// <summary>The bytes are in the blob.</summary>
    public sealed record Read : VfsResponse;

    /// <summary>The cursor has moved.</summary>
    /// <param name="NewOffset">Where it is now.</param>
    public sealed record SeekFrom(ulong NewOffset) : VfsResponse;

    /// <summary>A directory's children.</summary>
    /// <param name="Entries">In no set order.</param>
    [WireTuple]
    public sealed record ReadDir(IReadOnlyList<DirEntry> Entries) : VfsResponse;

    /// <summary>The rest of a file.</summary>
    /// <param name="Text">Its text.</param>
    [WireTuple]
    public sealed record ReadToString(string Text) : VfsResponse;

    /// <summary>What is at the path.</summary>
    /// <param name="Value">Its type and length.</param>
    [WireTuple]
    public sealed record Metadata(FileMetadata Value) : VfsResponse;

    /// <summary>A file's length.</summary>
    /// <param name="Length">In bytes.</param>
    [WireTuple]
    public sealed record Len(ulong Length) : VfsResponse;

    /// <summary>A file's SHA-256.</summary>
    /// <param name="Bytes">32 bytes.</param>
    [WireTuple]
    public sealed record Hash(byte[] Bytes) : VfsResponse;
}

/// <summary>Why the VFS refused or failed a request.</summary>
[Wire]
public abstract record VfsError
{
    private VfsError()
    {
    }

    /// <summary>The sender may not write there.</summary>
    public sealed record NoWriteCap : VfsError;

    /// <summary>The sender may not read there.</summary>
    public sealed record NoReadCap : VfsError;

    /// <summary>The kernel refused the capabilities of a new drive.</summary>
    public sealed record AddCapFailed : VfsError;

    /// <summary>The body or a path is invalid.</summary>
    public sealed record MalformedRequest : VfsError;

    /// <summary>The action needs a blob.</summary>
    public sealed record NoBlob : VfsError;

    /// <summary>The blob is not a zip archive.</summary>
    /// <param name="Error">What is wrong with it.</param>
    /// <param name="Path">The request's path.</param>
    public sealed record ParseError(string Error, string Path) : VfsError;

    /// <summary>The file system failed, or a limit was reached.</summary>
    /// <param name="Message">Free text.</param>
    [WireTuple]
    public sealed record IOError(string Message) : VfsError;

    /// <summary>An entry of the archive is damaged or unsafe, or the archive is too large.</summary>
    public sealed record UnzipError : VfsError;
}

/// <summary>What a path names.</summary>
[Wire]
public enum FileType
{
    /// <summary>A file.</summary>
    File,

    /// <summary>A directory.</summary>
    Directory,

    /// <summary>A symbolic link.</summary>
    Symlink,

    /// <summary>Something else, such as a device.</summary>
    Other,
}

/// <summary>Describes a file or directory.</summary>
/// <param name="FileType">Which it is.</param>
/// <param name="Length">A file's length in bytes. A directory's means nothing.</param>
[Wire]
public sealed record FileMetadata(FileType FileType, [WireName("len")] long Length);

/// <summary>A child of a directory.</summary>
/// <param name="Path">Its full path, without the leading slash.</param>
/// <param name="FileType">What it is. Links are not followed.</param>
[Wire]
public sealed record DirEntry(string Path, FileType FileType);
