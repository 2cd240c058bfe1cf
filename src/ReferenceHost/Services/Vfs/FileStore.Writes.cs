using Microsoft.Win32.SafeHandles;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

internal sealed partial class FileStore
{
    public async ValueTask OpenAsync(DrivePath path, bool create, bool truncate)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        var old = place.Entry.Find();
        using var claim = await place
            .Quota.ClaimAsync(
                old is null ? (create ? DiskQuota.EntryBytes : 0)
                : truncate ? -old.Length
                : 0)
            .ConfigureAwait(false);
        using var file = old is null && create ? Create(place) : place.Entry.Open(FileAccess.ReadWrite, create);
        if (truncate && old?.Length > 0)
        {
            await context.MoveToOwnThread(old.Length > QuickBytes);
            using (Gate.Overwriting(place.Path, file, 0, long.MaxValue))
                RandomAccess.SetLength(file, 0);
        }

        claim.Keep();
        place.Rewind();
        Flush(file);
        FlushName(place.Entry);
    }

    public async ValueTask CloseAsync(DrivePath path)
    {
        try
        {
            path = Resolve(path);
            using var turn = await _turns.EnterAsync(KeyOf(path)).ConfigureAwait(false);
            PackageOf(path).Cursors.Set(KeyOf(path), 0);
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            // A path that cannot be resolved has no cursor, and closing always succeeds (VFS-18).
        }
    }

    public ValueTask ReplaceAsync(DrivePath path, ReadOnlyMemory<byte> bytes) =>
        ReplaceAsync(path, bytes.Length, file => file.Write(bytes.Span));

    public async ValueTask CopyAsync(DrivePath from, DrivePath to, CancellationToken cancellationToken)
    {
        from = Resolve(from);
        using var source = OpenToRead(from);
        if (KeyOf(from) == KeyOf(Resolve(to)))
            throw new RefusedException("A file cannot be copied onto itself.");
        var length = RandomAccess.GetLength(source);
        await ReplaceAsync(to, length, file => ReadPieces(source, length, file.Write, cancellationToken)).ConfigureAwait(false);
    }

    /// <summary>Writes in place: at the end, or else at <paramref name="at"/> or the cursor.</summary>
    public async ValueTask WriteAsync(DrivePath path, ulong? at, bool append, ReadOnlyMemory<byte> bytes)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        using var file = place.Entry.Open(FileAccess.ReadWrite);
        var length = RandomAccess.GetLength(file);
        var cursor = place.Start(at);
        var start = append ? length : cursor;
        var end =
            start <= long.MaxValue - bytes.Length
                ? start + bytes.Length
                : throw new RefusedException("The write would pass the largest offset.");
        using var claim = await place.Quota.ClaimAsync(bytes.IsEmpty ? 0 : Math.Max(0, end - length)).ConfigureAwait(false);
        await context.MoveToOwnThread(bytes.Length > QuickBytes);

        // The part that needs new space goes first, so that a full disk fails before any old byte is lost.
        var inside = (int)Math.Clamp(length - start, 0, bytes.Length);
        using (Gate.Overwriting(place.Path, file, start, end))
        {
            try
            {
                RandomAccess.Write(file, bytes.Span[inside..], start + inside);
                RandomAccess.Write(file, bytes.Span[..inside], start);
            }
            catch (Exception e) when (DiskErrors.IsFailure(e))
            {
                RandomAccess.SetLength(file, length);
                throw;
            }
        }

        claim.Keep();
        place.End(at, end);
        Flush(file);
    }

    public async ValueTask SetLengthAsync(DrivePath path, long length)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        using var file = place.Entry.Open(FileAccess.ReadWrite);
        var growth = length - RandomAccess.GetLength(file);
        using var claim = await place.Quota.ClaimAsync(growth).ConfigureAwait(false);
        await context.MoveToOwnThread(Math.Abs(growth) > QuickBytes);
        using (Gate.Overwriting(place.Path, file, length, long.MaxValue))
            RandomAccess.SetLength(file, length);
        claim.Keep();
        Flush(file);
    }

    public async ValueTask SyncAsync(DrivePath path)
    {
        await context.MoveToOwnThread();
        using var entry = Locate(Resolve(path));
        using var file = entry.Open(FileAccess.ReadWrite);
        RandomAccess.FlushToDisk(file);
        entry.FlushName();
    }

    public async ValueTask RemoveFileAsync(DrivePath path)
    {
        using var place = await EnterAsync(path, followLast: false).ConfigureAwait(false);
        var old = place.Entry.Describe();
        if (old.FileType == FileType.Directory)
            throw DiskEntry.NotAFile();
        await context.MoveToOwnThread(old.Length > QuickBytes);
        using (Gate.Removing(place.Path))
            Staging.DeleteLeaf(place.Entry.Path);
        place.Quota.Release(DiskQuota.CostOf(old));
        place.Rewind();
        FlushName(place.Entry);
    }

    /// <summary>Writes a whole file out of sight and then moves it into place, so that it is never seen, or left, half written.</summary>
    private async ValueTask ReplaceAsync(DrivePath path, long length, Action<Stream> fill)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        var old = place.Entry.Find();
        if (old?.FileType == FileType.Directory)
            throw DiskEntry.NotAFile();
        using var claim = await place.Quota.ClaimAsync(DiskQuota.EntryBytes + length - DiskQuota.CostOf(old)).ConfigureAwait(false);
        await context.MoveToOwnThread(length > QuickBytes || old?.Length > QuickBytes);
        var staged = Staging.NewPath();
        try
        {
            using (var file = new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0))
            {
                fill(file);
                file.Flush(_flush);
            }

            using (Gate.Removing(place.Path))
                DiskEntry.Move(staged, place.Entry.Path);
        }
        catch
        {
            File.Delete(staged);
            throw;
        }

        claim.Keep();
        FlushName(place.Entry);
    }

    private SafeFileHandle Create(Place place)
    {
        using (Gate.Adding(place.Path))
            return place.Entry.Open(FileAccess.ReadWrite, create: true);
    }

    private void Flush(SafeFileHandle file)
    {
        if (_flush)
            RandomAccess.FlushToDisk(file);
    }
}
