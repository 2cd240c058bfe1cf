namespace ProcessLib.ReferenceHost;

/// <summary>The folder that holds a node's data, locked for as long as the node runs.</summary>
internal sealed class NodeHome : IDisposable
{
    public const string LockFileName = "node.lock";

    private readonly FileStream _lock;
    private readonly bool _isTemporary;

    private NodeHome(string path, FileStream fileLock, bool isTemporary) => (Path, _lock, _isTemporary) = (path, fileLock, isTemporary);

    public string Path { get; }

    /// <summary>Creates the folder if need be. With no path, it is a temporary one that goes with the node.</summary>
    public static NodeHome Open(string? path)
    {
        var full = path is null ? Directory.CreateTempSubdirectory("processlib-").FullName : System.IO.Path.GetFullPath(path);
        var lockFile = System.IO.Path.Combine(full, LockFileName);

        // Otherwise it is checked under the lock, and taking that changes nothing.
        if (!File.Exists(lockFile))
            NodeDatabase.CheckFormat(full);
        try
        {
            // The home holds keys and every app's data.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(full)
                : Directory.CreateDirectory(full, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return new NodeHome(full, new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None), path is null);
        }
        catch (IOException e) when (File.Exists(lockFile))
        {
            throw new NodeStartException($"The home {full} is in use by another node. Stop that node, or use another home.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException($"Cannot use {full} as a home: {e.Message} Choose a folder that you can write to.", e);
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        try
        {
            if (_isTemporary)
                Directory.Delete(Path, recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Something still has a file open. The system clears its temporary folder in time.
        }
    }
}
