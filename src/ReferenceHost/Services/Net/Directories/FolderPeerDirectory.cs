namespace ProcessLib.ReferenceHost;

/// <summary>
/// A directory of the running nodes that share a folder, in any of one user's programs on one machine. Of two with the same name,
/// the one that started first has it.
/// </summary>
/// <param name="path">The folder. It is made if need be, and refused if other users can write to it.</param>
public sealed class FolderPeerDirectory(string path) : IPeerDirectory
{
    private const string Extension = ".peer";

    // Most file systems end at 255.
    private const int LongestName = 200;

    private readonly string _folder = Path.GetFullPath(path);

    /// <inheritdoc/>
    public ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!IdSyntax.IsValidNode(name) || name.Length > LongestName || !Directory.Exists(_folder))
            return default;
        return new(Entries($"{name}@*").Where(IsLive).Select(Read).FirstOrDefault(identity => identity?.Name == name));
    }

    /// <inheritdoc/>
    /// <exception cref="NodeStartException">The folder cannot be used.</exception>
    public ValueTask<IDisposable?> PublishAsync(NodeIdentity identity, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(identity);
        if (!IdSyntax.IsValidNode(identity.Name) || identity.Name.Length > LongestName)
            throw new NodeStartException(
                $"'{identity.Name}' cannot be listed in {_folder}. Use a node name of at most {LongestName} characters.");
        FileStream? file = null;
        try
        {
            PrivateFolder.Create(_folder);
            foreach (var old in Entries("*"))
                _ = IsLive(old);

            // It gets its name only once it is whole and locked.
            var entry = Path.Combine(_folder, $"node-{identity.Name}@{DateTime.UtcNow.Ticks:D19}-{Random.Shared.Next():x8}");
            file = new FileStream(entry, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
            var writer = new PackWriter();
            NodeIdentity.Write(writer, identity);
            file.Write(writer.Written);
            File.Move(entry, entry + Extension);
            return new(new Listing(file, entry + Extension));
        }
        catch (Exception e) when (IsFileError(e))
        {
            file?.Dispose();
            throw new NodeStartException($"Cannot list the node in {_folder}: {e.Message} Mend that folder, or use another.", e);
        }
    }

    /// <summary>Names the folder.</summary>
    public override string ToString() => $"the folder {_folder}";

    /// <summary>A node holds its entry open, so the system tells us if it was killed. Such an entry is deleted.</summary>
    private static bool IsLive(string entry)
    {
        try
        {
            new FileStream(entry, FileMode.Open, FileAccess.Read, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose).Dispose();
            return false;
        }
        catch (Exception e) when (IsFileError(e))
        {
            return true;
        }
    }

    private static NodeIdentity? Read(string entry)
    {
        try
        {
            using var file = new FileStream(entry, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var bytes = new byte[4096];
            var reader = new PackReader(bytes.AsSpan(0, file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)));
            return NodeIdentity.Read(ref reader);
        }
        catch (Exception e) when (IsFileError(e) || e is FormatException)
        {
            return null;
        }
    }

    private static bool IsFileError(Exception e) => e is IOException or UnauthorizedAccessException;

    private IEnumerable<string> Entries(string pattern) =>
        Directory.GetFiles(_folder, $"node-{pattern}{Extension}").Order(StringComparer.Ordinal);

    private sealed class Listing(FileStream file, string entry) : IDisposable
    {
        public void Dispose()
        {
            file.Dispose();
            _ = IsLive(entry);
        }
    }
}
