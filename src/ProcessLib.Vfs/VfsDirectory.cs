namespace ProcessLib.Vfs;

/// <summary>The name of a directory, which need not exist.</summary>
public class VfsDirectory : VfsEntry
{
    internal VfsDirectory(VfsClient client, string path)
        : base(client, path)
    {
    }

    /// <summary>Names a file at any depth in this directory. Nothing is sent.</summary>
    /// <exception cref="ArgumentException">The path leaves this directory, so a name from a stranger is safe to pass.</exception>
    public VfsFile File(string path) => new(Client, Below(path));

    /// <summary>Names a directory at any depth in this one. Nothing is sent.</summary>
    /// <inheritdoc cref="File" path="/exception"/>
    public VfsDirectory Directory(string path) => new(Client, Below(path));

    /// <summary>Creates it and its missing parents, and returns it. It may exist already.</summary>
    public VfsDirectory Create() => Create(CallMode.Blocking).Now();

    /// <inheritdoc cref="Create()"/>
    public Task<VfsDirectory> CreateAsync(CancellationToken cancellationToken = default) =>
        Create(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Lists its children by name: a <see cref="VfsDirectory"/> for each directory, and a <see cref="VfsFile"/> for all else.
    /// </summary>
    public IReadOnlyList<VfsEntry> List() => List(CallMode.Blocking).Now();

    /// <inheritdoc cref="List()"/>
    public Task<IReadOnlyList<VfsEntry>> ListAsync(CancellationToken cancellationToken = default) =>
        List(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes it, with all in it if <paramref name="recursive"/>. Returns false if there was none.</summary>
    public bool Delete(bool recursive) => Delete(recursive, CallMode.Blocking).Now();

    /// <inheritdoc cref="Delete(bool)"/>
    public Task<bool> DeleteAsync(bool recursive, CancellationToken cancellationToken = default) =>
        Delete(recursive, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives it a new path, whose parent must exist.</summary>
    public void MoveTo(VfsDirectory destination) => CachedHandles.Move(this, PathOf(destination), CallMode.Blocking).Now();

    /// <inheritdoc cref="MoveTo"/>
    public Task MoveToAsync(VfsDirectory destination, CancellationToken cancellationToken = default) =>
        CachedHandles.Move(this, PathOf(destination), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Has the node extract a zip archive here, creating the directory if need be. Files of the same name are replaced.</summary>
    public void ExtractZip(ReadOnlyMemory<byte> zip) => Extract(zip, CallMode.Blocking).Now();

    /// <inheritdoc cref="ExtractZip"/>
    public Task ExtractZipAsync(ReadOnlyMemory<byte> zip, CancellationToken cancellationToken = default) =>
        Extract(zip, CallMode.Async(cancellationToken)).AsTask();

    // A Hyperdrive on Windows reads a backslash as a separator, so the path must stay inside on that reading too.
    private string Below(string path) =>
        VfsPath.Normalize(path ?? throw new ArgumentNullException(nameof(path))) is { Length: > 0 } names
        && VfsPath.Normalize(path.Replace('\\', '/')) is not null
            ? Path.TrimEnd('/') + VfsPath.Join(names)
            : throw new ArgumentException(
                "'" + path + "' names nothing inside " + Path + ". For a full path, use Vfs.File or Vfs.Directory.",
                nameof(path));

    private ValueTask<bool> Delete(bool recursive, CallMode mode) =>
        recursive ? CachedHandles.DeleteAll(this, mode) : Delete(Removal, mode);

    private async ValueTask Extract(ReadOnlyMemory<byte> zip, CallMode mode)
    {
        var blob = new Blob(zip, "application/zip");
        try
        {
            await Do(new VfsAction.AddZip(), mode, blob);
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            // Hyperdrive makes only the folders that have an entry of their own (VFS-53).
            foreach (var folder in ZipFolders.Of(zip.Span))
            {
                if (VfsPath.Normalize(folder.Replace('\\', '/')) is { Length: > 0 } && VfsPath.Normalize(folder) is { Length: > 0 })
                    await Directory(folder).Create(mode);
            }

            await Do(new VfsAction.AddZip(), mode, blob);
        }
    }

    private async ValueTask<VfsDirectory> Create(CallMode mode)
    {
        await Do(new VfsAction.CreateDirAll(), mode);
        return this;
    }

    private async ValueTask<IReadOnlyList<VfsEntry>> List(CallMode mode)
    {
        var listed = (await Client.Ask<VfsResponse.ReadDir>(new VfsRequest(Path, new VfsAction.ReadDir()), mode)).Entries;
        var entries = new List<VfsEntry>(listed.Count);
        foreach (var (path, type) in listed)
            entries.Add(type == FileType.Directory ? new VfsDirectory(Client, "/" + path) : new VfsFile(Client, "/" + path));
        entries.Sort(static (left, right) => string.CompareOrdinal(left.Path, right.Path));
        return entries;
    }
}
