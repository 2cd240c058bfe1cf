namespace ProcessLib.Vfs;

public sealed partial class VfsFile
{
    /// <summary>Opens a stream that reads an existing file. It needs only read access.</summary>
    public Stream OpenRead() => Open(FileMode.Open, FileAccess.Read);

    /// <inheritdoc cref="OpenRead"/>
    public Task<Stream> OpenReadAsync(CancellationToken cancellationToken = default) =>
        OpenAsync(FileMode.Open, FileAccess.Read, cancellationToken);

    /// <summary>
    /// Opens a stream that writes from the start, creating the file if need be. As in System.IO, it keeps the old content.
    /// </summary>
    public Stream OpenWrite() => Open(FileMode.OpenOrCreate, FileAccess.Write);

    /// <inheritdoc cref="OpenWrite"/>
    public Task<Stream> OpenWriteAsync(CancellationToken cancellationToken = default) =>
        OpenAsync(FileMode.OpenOrCreate, FileAccess.Write, cancellationToken);

    /// <summary>Creates or empties the file, and opens a stream that reads and writes it.</summary>
    public Stream Create() => Open(FileMode.Create);

    /// <inheritdoc cref="Create"/>
    public Task<Stream> CreateAsync(CancellationToken cancellationToken = default) =>
        OpenAsync(FileMode.Create, FileAccess.ReadWrite, cancellationToken);

    /// <summary>Opens a buffered stream with a position of its own. Dispose it, or the last writes are lost.</summary>
    /// <param name="mode">
    /// As in System.IO, but a stream for <see cref="FileMode.Append"/> only writes, always at the end, and
    /// <see cref="FileMode.CreateNew"/> is refused, as the VFS cannot do it in one step.
    /// </param>
    /// <param name="access">What the stream can do. Unless it appends, it needs read access even to write.</param>
    public Stream Open(FileMode mode, FileAccess access = FileAccess.ReadWrite) => Open(mode, access, CallMode.Blocking).Now();

    /// <inheritdoc cref="Open(FileMode, FileAccess)"/>
    public Task<Stream> OpenAsync(FileMode mode, FileAccess access = FileAccess.ReadWrite, CancellationToken cancellationToken = default) =>
        Open(mode, access, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<Stream> Open(FileMode mode, FileAccess access, CallMode call)
    {
        if (access is < FileAccess.Read or > FileAccess.ReadWrite)
            throw new ArgumentOutOfRangeException(nameof(access));
        if (access == FileAccess.Read ? mode != FileMode.Open : mode is < FileMode.Create or > FileMode.Append)
            throw new ArgumentException("To read, use FileMode.Open. To write, use any mode but CreateNew.", nameof(mode));

        // Opening counts as a write (VFS-48), so a reader goes straight to the length.
        if (access != FileAccess.Read)
        {
            await Do(
                mode switch
                {
                    FileMode.Create => new VfsAction.CreateFile(),
                    FileMode.Truncate => new VfsAction.SetLen(0),
                    _ => new VfsAction.OpenFile(Create: mode != FileMode.Open),
                },
                call);
        }

        return mode == FileMode.Append
            ? new VfsStream(this, null, FileAccess.Write)
            : new VfsStream(this, await RandomAccessFile.Open(this, call), access);
    }
}
