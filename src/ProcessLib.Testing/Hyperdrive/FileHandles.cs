using ProcessLib.Vfs;

namespace ProcessLib.Testing;

/// <summary>
/// Hyperdrive's VFS keeps an open handle for each path that it has used, and drops it only when that path is closed, created or removed as
/// a file. So a handle goes on with its old file after a rename, or the removal of a directory (VFS-43).
/// </summary>
internal sealed class FileHandles(DriveFiles disk)
{
    private static readonly VfsResponse NotFound = new VfsResponse.Err(new VfsError.IOError("No such file or directory (os error 2)"));

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Handle> _open = [];

    // A write is answered before it is done. These are the lengths before the writes that nothing has waited for, or missed, yet.
    private readonly Dictionary<string, long> _beforeWrite = [];

    public DriveFiles Disk => disk;

    public Message Serve(VfsCall call)
    {
        if (Normalize(call.Asked.Path) is not { } path)
            return call.Send(call.Asked);
        lock (_gate)
        {
            return call.Asked.Action switch
            {
                VfsAction.AddZip when call.Bytes is { } zip && disk.FindUnlistedFolder(zip, path) is not null =>
                    call.Answer(NotFound, null),
                VfsAction.CreateDrive or VfsAction.CreateDirAll or VfsAction.AddZip => call.Send(call.Asked),
                VfsAction.CloseFile => Close(call, path),
                _ when disk.IsInMissingTempDrive(path) => call.Answer(NotFound, null),
                VfsAction.RemoveFile or VfsAction.RemoveDirAll => Remove(call, path),
                VfsAction.Rename rename when Normalize(rename.NewPath) is { } to && to != path => Move(call, path, to),
                VfsAction.Read or VfsAction.Metadata => Shorten(call, path, call.Send(call.Asked)),
                VfsAction.CreateFile or VfsAction.OpenFile or VfsAction.WriteAll or VfsAction.Append or VfsAction.SyncAll
                    or VfsAction.ReadToEnd or VfsAction.ReadExact or VfsAction.ReadToString or VfsAction.Seek or VfsAction.Len
                    or VfsAction.SetLen or VfsAction.Hash => UseHandle(call, path),
                _ => Replace(call, path),
            };
        }
    }

    private static string? Normalize(string path) =>
        VfsPath.Split(path) is { } names && DriveFiles.CanHold(names) ? VfsPath.Join(names) : null;

    private static VfsResponse? Success(Message outcome) =>
        outcome is IncomingResponse response && response.ReadJson<VfsResponse>() is var answer and not VfsResponse.Err ? answer : null;

    private static bool IsWithin(string path, string top) => path == top || path.StartsWith(top + "/", StringComparison.Ordinal);

    private Message UseHandle(VfsCall call, string path)
    {
        var action = call.Asked.Action;
        var handle = action is VfsAction.CreateFile ? new Handle(path) : _open.GetValueOrDefault(path) ?? new Handle(path);
        if (handle.Unlinked is { } unlinked)
            return unlinked.Serve(call);
        var length = disk.LengthOf(handle.Path);
        var outcome = call.Send(handle.Path == path ? call.Asked : call.Asked with { Path = handle.Path });
        if (Success(outcome) is null)
            return outcome;
        _open[path] = handle;
        if (action is VfsAction.Len)
            return Shorten(call, handle.Path, outcome);

        // Every other use of a handle waits for its last write.
        _beforeWrite.Remove(handle.Path);
        if (action is VfsAction.Append or VfsAction.WriteAll && disk.LengthOf(handle.Path) > length)
            _beforeWrite[handle.Path] = length;
        return outcome;
    }

    private Message Shorten(VfsCall call, string path, Message outcome) => (_beforeWrite.Remove(path, out var length), outcome) switch
    {
        (true, IncomingResponse response) => Success(outcome) switch
        {
            VfsResponse.Len => call.Answer(new VfsResponse.Len((ulong)length), null),
            VfsResponse.Metadata found => call.Answer(new VfsResponse.Metadata(found.Value with { Length = length }), null),
            VfsResponse.Read read when response.Blob is { } all && all.Bytes.Length > length =>
                call.Answer(read, new Blob(all.Bytes[..(int)length], all.Mime)),
            _ => outcome,
        },
        _ => outcome,
    };

    // These write over a file in place there, so its handle stays good.
    private Message Replace(VfsCall call, string path)
    {
        _beforeWrite.Remove(call.Asked.Action is VfsAction.CopyFile copy ? Normalize(copy.NewPath) ?? path : path);
        return call.Send(call.Asked);
    }

    private Message Close(VfsCall call, string path)
    {
        var outcome = call.Send(call.Asked);
        if (Success(outcome) is not null)
            _open.Remove(path);
        return outcome;
    }

    private Message Remove(VfsCall call, string path)
    {
        var outcome = Unlink(call, path);
        if (call.Asked.Action is VfsAction.RemoveFile && Success(outcome) is not null)
            _open.Remove(path);
        return outcome;
    }

    private Message Move(VfsCall call, string from, string to)
    {
        var outcome = Unlink(call, to);
        if (Success(outcome) is null)
            return outcome;
        foreach (var handle in _open.Values.Where(handle => IsWithin(handle.Path, from)))
            handle.Path = to + handle.Path[from.Length..];
        if (_beforeWrite.Remove(from, out var length))
            _beforeWrite[to] = length;
        return outcome;
    }

    /// <summary>Carries out a request that does away with what is at <paramref name="top"/>, whose handles keep their files.</summary>
    private Message Unlink(VfsCall call, string top)
    {
        var kept = _open.Values
            .Where(handle => handle.Unlinked is null && IsWithin(handle.Path, top))
            .Select(handle => (Handle: handle, Content: disk.Read(handle.Path)))
            .ToList();
        var outcome = call.Send(call.Asked);
        if (Success(outcome) is null)
            return outcome;
        foreach (var (handle, content) in kept)
            handle.Unlinked = new UnlinkedFile(content);
        foreach (var path in _beforeWrite.Keys.Where(path => IsWithin(path, top)).ToList())
            _beforeWrite.Remove(path);
        return outcome;
    }

    private sealed class Handle(string path)
    {
        /// <summary>Where its file is now.</summary>
        public string Path { get; set; } = path;

        public UnlinkedFile? Unlinked { get; set; }
    }
}
