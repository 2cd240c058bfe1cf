namespace ProcessLib.ReferenceHost;

/// <summary>A folder whose contents the host trusts, so that only the user may write to it.</summary>
internal static class PrivateFolder
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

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
