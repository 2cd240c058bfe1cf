namespace ProcessLib;

/// <summary>
/// A folder whose contents are trusted, so that only the user may write to it. The host and the build tool both compile this.
/// </summary>
internal static class PrivateFolder
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>The path of one of our folders in the user's cache, or null if the user has none.</summary>
    public static string? InUserCache(string name)
    {
        var root = OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is ['/', ..] chosen ? chosen
            : Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } home
                ? Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache")
                : "";
        return root.Length == 0 ? null : Path.Combine(root, "processlib", name);
    }

    /// <summary>Makes it, or checks the one that is there.</summary>
    /// <exception cref="UnauthorizedAccessException">It is another user's, or others can write to it.</exception>
    public static void Create(string directory)
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(directory);
            return;
        }

        var mode = Directory.CreateDirectory(directory, OwnerOnly).UnixFileMode;
        if ((mode & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) != 0)
            throw new UnauthorizedAccessException("Other users can write to it (chmod 700 stops that).");
        // Only the owner may set the mode, so this fails in another user's folder.
        File.SetUnixFileMode(directory, mode);
    }
}
