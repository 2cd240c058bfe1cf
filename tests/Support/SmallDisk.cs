namespace ProcessLib.TestSupport;

/// <summary>
/// A folder on the file system that <c>PROCESSLIB_SMALL_DISK</c> names. One test has that disk at a time, in whichever project.
/// </summary>
public sealed class SmallDisk : IDisposable
{
    private readonly FileStream _turn;

    private SmallDisk(string root, FileStream turn) =>
        (Path, _turn) = (Directory.CreateDirectory(System.IO.Path.Join(root, Guid.NewGuid().ToString("N"))).FullName, turn);

    public string Path { get; }

    /// <summary>Waits for the disk. The test is skipped if there is none.</summary>
    public static async Task<SmallDisk> TakeAsync()
    {
        var root = Prerequisite.Folder("PROCESSLIB_SMALL_DISK", "an empty file system of 4 to 8 MiB");
        for (var tries = 0; ; tries++)
        {
            try
            {
                return new SmallDisk(
                    root,
                    new FileStream(System.IO.Path.Join(root, "turn"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
            }
            catch (IOException) when (tries < 3000)
            {
                await Task.Delay(100);
            }
        }
    }

    /// <summary>Takes up the disk's free space, but for about <paramref name="bytes"/>.</summary>
    public void FillBut(int bytes)
    {
        using var filler = new FileStream(
            System.IO.Path.Join(Path, "filler"),
            FileMode.Create,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0);
        try
        {
            // With a large disk named by mistake, this stops early and the test fails.
            while (filler.Length < 16 << 20)
                filler.Write(new byte[4096]);
        }
        catch (IOException)
        {
            // It is full.
        }

        filler.SetLength(Math.Max(0, filler.Length - bytes));
    }

    /// <summary>Gives back what <see cref="FillBut"/> took.</summary>
    public void Free() => File.Delete(System.IO.Path.Join(Path, "filler"));

    public void Dispose()
    {
        Directory.Delete(Path, recursive: true);
        _turn.Dispose();
    }
}
