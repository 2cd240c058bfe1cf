namespace ProcessLib.Vfs;

/// <summary>The name of a file or directory, which need not exist. It holds nothing open.</summary>
public abstract class VfsEntry
{
    private protected VfsEntry(VfsClient client, string path) => (Client, Path) = (client, path);

    /// <summary>The full path, with a leading slash.</summary>
    public string Path { get; }

    /// <summary>The last part of the path.</summary>
    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    internal VfsClient Client { get; }

    /// <summary>Whether it exists, as the kind of thing that this object names.</summary>
    public bool Exists() => Exists(CallMode.Blocking).Now();

    /// <inheritdoc cref="Exists()"/>
    public Task<bool> ExistsAsync(CancellationToken cancellationToken = default) => Exists(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The type and length of whatever is at the path.</summary>
    public FileMetadata GetMetadata() => GetMetadata(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetMetadata()"/>
    public Task<FileMetadata> GetMetadataAsync(CancellationToken cancellationToken = default) =>
        GetMetadata(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes the file, or the directory if it is empty. Returns false if there was none.</summary>
    public bool Delete() => Delete(Removal, CallMode.Blocking).Now();

    /// <inheritdoc cref="Delete()"/>
    public Task<bool> DeleteAsync(CancellationToken cancellationToken = default) =>
        Delete(Removal, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives <see cref="Path"/>.</summary>
    public override string ToString() => Path;

    private protected VfsAction Removal => this is VfsFile ? new VfsAction.RemoveFile() : new VfsAction.RemoveDir();

    internal async ValueTask Do(VfsAction action, CallMode mode, Blob? blob = null) =>
        await Client.Ask<VfsResponse.Ok>(new VfsRequest(Path, action), mode, blob);

    private protected static string PathOf(VfsEntry destination) =>
        (destination ?? throw new ArgumentNullException(nameof(destination))).Path;

    internal async ValueTask<bool> Delete(VfsAction removal, CallMode mode)
    {
        try
        {
            await Do(removal, mode);
            return true;
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            return false;
        }
    }

    private async ValueTask<FileMetadata> GetMetadata(CallMode mode) =>
        (await Client.Ask<VfsResponse.Metadata>(new VfsRequest(Path, new VfsAction.Metadata()), mode)).Value;

    private async ValueTask<bool> Exists(CallMode mode)
    {
        try
        {
            return (await GetMetadata(mode)).FileType == (this is VfsFile ? FileType.File : FileType.Directory);
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            return false;
        }
    }
}
