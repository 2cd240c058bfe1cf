namespace ProcessLib.Vfs;

/// <summary>
/// Makes up for Hyperdrive's open files (VFS-43). It keeps a handle for each path, which stays with its old file when the path is renamed
/// or its directory removed, and it answers a write before that is done. A node that takes offsets needs none of this.
/// </summary>
internal static class CachedHandles
{
    // No real cursor is here, so a node that reports it has read the request's offset.
    private const ulong ProbeOffset = 0x7FFF_FFFF_FFFF_F0A7;

    /// <summary>Finds out, once, whether the node honours <see cref="VfsRequest.At"/>. It needs read access to the file.</summary>
    public static async ValueTask<bool> HasOffsets(VfsFile file, CallMode mode)
    {
        var probe = new VfsRequest(file.Path, new VfsAction.Seek(new SeekFrom.Current(0))) { At = ProbeOffset };
        return file.Client.HasOffsets ??= (await file.Client.Ask<VfsResponse.SeekFrom>(probe, mode)).NewOffset == ProbeOffset;
    }

    /// <summary>Returns once an append shows. An empty one seeks, which waits for the last write, and needs no read access.</summary>
    public static async ValueTask AwaitAppend(VfsFile file, CallMode mode)
    {
        try
        {
            if (MayCache(file))
                await file.Do(new VfsAction.Append(), mode, new Blob(default));
        }
        catch (VfsException)
        {
            // The bytes were taken, and must not be sent again. The file has gone since, or the node is slow.
        }
    }

    /// <summary>Renames a file or directory, and closes each file's old path and its new one.</summary>
    public static async ValueTask Move(VfsEntry entry, string newPath, CallMode mode)
    {
        var files = FilesOf(entry);
        await entry.Do(new VfsAction.Rename(newPath), files.Count > 0 ? Together(mode) : mode);
        foreach (var file in files)
        {
            Close(file);
            Close(new VfsFile(entry.Client, newPath + file.Path[entry.Path.Length..]));
        }
    }

    /// <summary>Removes a directory with all in it, and closes its files.</summary>
    public static async ValueTask<bool> DeleteAll(VfsDirectory directory, CallMode mode)
    {
        var files = FilesOf(directory);
        var existed = await directory.Delete(new VfsAction.RemoveDirAll(), files.Count > 0 ? Together(mode) : mode);
        files.ForEach(Close);
        return existed;
    }

    // A change and its closes block, so that no other handler meets an old handle in between, and no cancellation leaves one.
    private static CallMode Together(CallMode mode)
    {
        mode.CancellationToken.ThrowIfCancellationRequested();
        return CallMode.Blocking;
    }

    /// <summary>The files at or under <paramref name="entry"/> for which the node may keep a handle.</summary>
    /// <remarks>It blocks, so that operations which were started together keep their order.</remarks>
    private static List<VfsFile> FilesOf(VfsEntry entry)
    {
        var (files, left) = (new List<VfsFile>(), new List<VfsEntry> { entry });
        for (var i = 0; i < left.Count && entry.Client.HasOffsets != true; i++)
        {
            try
            {
                if (left[i] is VfsDirectory directory)
                    left.AddRange(directory.List());
                else if (MayCache((VfsFile)left[i]))
                    files.Add((VfsFile)left[i]);
            }
            catch (VfsException e) when (e.Error is not null)
            {
                // It is missing, or this process may only write. The move or removal will say if that matters.
            }
        }

        return files;
    }

    private static void Close(VfsFile file) => file.Do(new VfsAction.CloseFile(), CallMode.Blocking).Now();

    private static bool MayCache(VfsFile file)
    {
        try
        {
            return !(file.Client.HasOffsets ?? HasOffsets(file, CallMode.Blocking).Now());
        }
        catch (VfsException e) when (e.Error is not null)
        {
            return true;
        }
    }
}
