namespace ProcessLib.Vfs;

/// <summary>Paths as text (VFS-9 to VFS-12), read the same way by the client and the host.</summary>
internal static class VfsPath
{
    /// <summary>The names of a full path, or null if it leaves the root.</summary>
    public static string[]? Split(string path) => Normalize(path.TrimStart('/').TrimStart('\\'));

    /// <summary>The names of a relative path with no <c>.</c>, <c>..</c> or empty one, or null if it climbs above its start.</summary>
    public static string[]? Normalize(string path)
    {
        var names = path.Split('/');
        var count = 0;
        foreach (var name in names)
        {
            if (name == "..")
            {
                if (--count < 0)
                    return null;
            }
            else if (name is not ("" or "."))
            {
                names[count++] = name;
            }
        }

        Array.Resize(ref names, count);
        return names;
    }

    /// <summary>Whether the names start with a package and a drive.</summary>
    public static bool IsInDrive(string[] names) => names.Length >= 2 && PackageId.TryParse(names[0], out _);

    public static string Join(ReadOnlySpan<string> names) => "/" + string.Join('/', names!);
}
