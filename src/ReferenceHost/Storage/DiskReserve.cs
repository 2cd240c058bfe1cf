namespace ProcessLib.ReferenceHost;

/// <summary>
/// A file in the home that holds only room. Removing something takes room too, in SQLite's log, so on a full disk the file is deleted
/// for as long as that takes. The file is all the state there is, so any number of these can serve one home.
/// </summary>
internal sealed class DiskReserve(string home)
{
    private const long MostBytes = 8 << 20;
    private const long BlockBytes = 4096;
    private const int MostTries = 4;

    private readonly string _path = Path.Join(home, "reserve");
    private readonly long _diskBytes = Measure(home, static disk => disk.TotalSize);

    /// <summary>How long a write-ahead log may stay, so that the reserve is about enough to move it into its database.</summary>
    public long LogBytes => Math.Min(MostBytes, _diskBytes / 16);

    /// <summary>Whether it can pay for a little growth too, and still leave half for removals.</summary>
    public bool IsAmple => Held >= Size / 2;

    public long Held => new FileInfo(_path) is { Exists: true } file ? file.Length : 0;

    /// <summary>The room on the disk that this program may use.</summary>
    public long Free => Measure(home, static disk => Environment.IsPrivilegedProcess ? disk.TotalFreeSpace : disk.AvailableFreeSpace);

    private long Size => Math.Min(MostBytes, _diskBytes / 8);

    /// <summary>Makes up what it lacks, from at most half of the free room.</summary>
    public void TopUp()
    {
        if (Held is var held && held < Size && Free / 2 is var spare and >= BlockBytes)
            Take(Math.Min(Size, held + spare));
    }

    /// <summary>Runs work with the reserve's room, and takes back what is left. The work may be run again after it has failed.</summary>
    public void Lend(Action work)
    {
        try
        {
            for (var tries = 1; ; tries++)
            {
                File.Delete(_path);
                try
                {
                    work();
                    return;
                }
                catch (Exception) when (tries < MostTries && File.Exists(_path))
                {
                    // Another borrower finished meanwhile, and took the room back.
                }
            }
        }
        finally
        {
            if (Held is var held && held < Size)
                Take(Math.Min(Size, held + Free));
        }
    }

    private static long Measure(string home, Func<DriveInfo, long> read)
    {
        try
        {
            if (new DriveInfo(home) is { TotalSize: > 0 } disk)
                return read(disk);
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            // A network share on Windows has no drive.
        }

        return long.MaxValue / 2;
    }

    private void Take(long bytes)
    {
        for (; bytes >= BlockBytes; bytes -= Math.Max(BlockBytes, bytes / 8))
        {
            try
            {
                using var file = File.OpenHandle(
                    _path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, preallocationSize: bytes);
                RandomAccess.SetLength(file, bytes);
                return;
            }
            catch (Exception e) when (DiskErrors.IsFailure(e))
            {
                // The disk has less than it said. A node runs without a reserve too.
            }
        }
    }
}
