namespace ProcessLib.ReferenceHost;

/// <summary>
/// One package's file cursors, by path (VFS-40). They are all that is left of a "handle": a file is open only during a request,
/// so any number can be in use (VFS-42), and none outlives a rename (VFS-43).
/// </summary>
internal sealed class CursorTable(long maxBytes)
{
    private readonly Dictionary<string, long> _cursors = [];
    private long _bytes;

    /// <summary>Gives a cursor that is about to move, or refuses before anything has changed if there is no room to keep it.</summary>
    public long Get(string path)
    {
        lock (_cursors)
        {
            return _cursors.TryGetValue(path, out var cursor) || _bytes + SizeOf(path) <= maxBytes
                ? cursor
                : throw new RefusedException("The package has too many files open. Close some, or raise NodeLimits.MaxCursorBytes.");
        }
    }

    public void Set(string path, long cursor)
    {
        lock (_cursors)
        {
            _bytes -= _cursors.Remove(path) ? SizeOf(path) : 0;
            _bytes += cursor != 0 && _cursors.TryAdd(path, cursor) ? SizeOf(path) : 0;
        }
    }

    public void DropBelow(string directory)
    {
        var prefix = directory + "/";
        lock (_cursors)
        {
            foreach (var path in _cursors.Keys.Where(path => path.StartsWith(prefix, StringComparison.Ordinal)).ToList())
                Set(path, 0);
        }
    }

    private static long SizeOf(string path) => 64 + (2L * path.Length);
}
