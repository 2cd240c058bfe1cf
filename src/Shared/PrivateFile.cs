namespace ProcessLib;

/// <summary>A file that only the user may read or write. Each project that needs it compiles it.</summary>
internal static class PrivateFile
{
    public static FileStream OpenWrite(string path, FileMode mode, FileShare share = FileShare.Read, FileAccess access = FileAccess.Write)
    {
        var options = new FileStreamOptions { Mode = mode, Access = access, Share = share };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return new FileStream(path, options);
    }

    /// <summary>Replaces the file in one step, so that a crash leaves the old one or the new.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        var part = path + ".part";
        File.Delete(part);
        using (var file = OpenWrite(part, FileMode.CreateNew))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(part, path, overwrite: true);
    }
}
