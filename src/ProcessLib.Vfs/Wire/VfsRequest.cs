namespace ProcessLib.Vfs;

/// <summary>A request body for <c>vfs:distro:sys</c>.</summary>
/// <param name="Path">What it acts on: <c>/package:publisher/drive/name</c>.</param>
/// <param name="Action">What to do.</param>
[Wire]
public sealed record VfsRequest(string Path, VfsAction Action)
{
    /// <summary>
    /// An offset that takes the place of the shared cursor for this request, which then leaves the cursor alone.
    /// Only the reference host reads it; Hyperdrive ignores it.
    /// </summary>
    [WireSkipIfNull]
    public ulong? At { get; init; }
}

/// <summary>What a <see cref="VfsRequest"/> does. A file has one cursor, which all processes share.</summary>
[Wire]
public abstract record VfsAction
{
    private VfsAction()
    {
    }

    /// <summary>Makes the drive if need be, and gives the sender its read and write capabilities.</summary>
    public sealed record CreateDrive : VfsAction;

    /// <summary>Makes one directory, which must be new, in an existing one.</summary>
    public sealed record CreateDir : VfsAction;

    /// <summary>Makes a directory and its missing parents.</summary>
    public sealed record CreateDirAll : VfsAction;

    /// <summary>Creates or empties a file, and rewinds its cursor.</summary>
    public sealed record CreateFile : VfsAction;

    /// <summary>Rewinds a file's cursor. It needs write access.</summary>
    /// <param name="Create">Whether a missing file is created.</param>
    public sealed record OpenFile(bool Create) : VfsAction;

    /// <summary>Forgets a file's cursor. It needs write access.</summary>
    public sealed record CloseFile : VfsAction;

    /// <summary>Makes the blob the whole file.</summary>
    public sealed record Write : VfsAction;

    /// <summary>Writes the blob at the cursor.</summary>
    [WireName("WriteAll", "WriteAt")]
    public sealed record WriteAll : VfsAction;

    /// <summary>Writes the blob at the end of an existing file.</summary>
    public sealed record Append : VfsAction;

    /// <summary>Flushes a file to the disk.</summary>
    public sealed record SyncAll : VfsAction;

    /// <summary>Reads the whole file into the response's blob.</summary>
    public sealed record Read : VfsAction;

    /// <summary>Lists a directory.</summary>
    public sealed record ReadDir : VfsAction;

    /// <summary>Reads from the cursor to the end, into the response's blob.</summary>
    public sealed record ReadToEnd : VfsAction;

    /// <summary>Reads from the cursor into the response's blob, and fails if too few bytes remain.</summary>
    /// <param name="Length">How many bytes.</param>
    public sealed record ReadExact(ulong Length) : VfsAction;

    /// <summary>Reads from the cursor to the end, as UTF-8.</summary>
    public sealed record ReadToString : VfsAction;

    /// <summary>Moves the cursor.</summary>
    /// <param name="From">Where to.</param>
    [WireTuple]
    public sealed record Seek(SeekFrom From) : VfsAction;

    /// <summary>Deletes a file.</summary>
    public sealed record RemoveFile : VfsAction;

    /// <summary>Deletes an empty directory.</summary>
    public sealed record RemoveDir : VfsAction;

    /// <summary>Deletes a directory and all in it.</summary>
    public sealed record RemoveDirAll : VfsAction;

    /// <summary>Moves a file or directory, replacing a file.</summary>
    /// <param name="NewPath">A full path.</param>
    public sealed record Rename(string NewPath) : VfsAction;

    /// <summary>Asks for the type and length.</summary>
    public sealed record Metadata : VfsAction;

    /// <summary>Extracts the zip archive in the blob into a directory.</summary>
    public sealed record AddZip : VfsAction;

    /// <summary>Copies a file, replacing a file.</summary>
    /// <param name="NewPath">A full path.</param>
    public sealed record CopyFile(string NewPath) : VfsAction;

    /// <summary>Asks for a file's length.</summary>
    public sealed record Len : VfsAction;

    /// <summary>Cuts a file, or pads it with zeros.</summary>
    /// <param name="Length">The new length.</param>
    [WireTuple]
    public sealed record SetLen(ulong Length) : VfsAction;

    /// <summary>Asks for the SHA-256 of a file, and leaves the cursor at its end.</summary>
    public sealed record Hash : VfsAction;
}

/// <summary>A place in a file.</summary>
[Wire]
public abstract record SeekFrom
{
    private SeekFrom()
    {
    }

    /// <summary>Counted from the start.</summary>
    /// <param name="Offset">In bytes.</param>
    [WireTuple]
    public sealed record Start(ulong Offset) : SeekFrom;

    /// <summary>Counted from the end.</summary>
    /// <param name="Offset">In bytes.</param>
    [WireTuple]
    public sealed record End(long Offset) : SeekFrom;

    /// <summary>Counted from the cursor.</summary>
    /// <param name="Offset">In bytes.</param>
    [WireTuple]
    public sealed record Current(long Offset) : SeekFrom;
}
