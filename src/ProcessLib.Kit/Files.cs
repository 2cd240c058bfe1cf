using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.Kit;

/// <summary>Finds, compares and writes files.</summary>
internal static class Files
{
    private static readonly string[] Generated = ["bin", "obj", "node_modules", "target", "pkg", "dist", "TestResults"];

    /// <summary>The files directly in a folder, or none if it is gone.</summary>
    public static IEnumerable<string> In(string folder) => List(folder).OfType<FileInfo>().Select(file => file.FullName);

    /// <summary>The folders directly in a folder, or none if it is gone.</summary>
    public static IEnumerable<DirectoryInfo> FoldersIn(string folder) => List(folder).OfType<DirectoryInfo>();

    /// <summary>The files at any depth, in the folders that <paramref name="enter"/> accepts. Links to folders are not followed.</summary>
    public static IEnumerable<string> Under(string folder, Func<DirectoryInfo, bool>? enter = null) =>
        List(folder)
            .SelectMany(item =>
                item switch
    {
        DirectoryInfo { LinkTarget: null } child when enter?.Invoke(child) != false => Under(child.FullName, enter),
        FileInfo => [item.FullName],
        _ => [],
    });

    /// <summary>Whether people write what is in a folder, rather than a build, a version control system or a node.</summary>
    public static bool HoldsSources(DirectoryInfo folder) =>
        !folder.Name.StartsWith('.')
        && !Generated.Contains(folder.Name)
        && !File.Exists(Path.Combine(folder.FullName, NodeHome.LockFileName));

    /// <summary>A value that changes when one of the files is written, added, moved or deleted.</summary>
    public static string Stamp(IEnumerable<string> paths) =>
        Hash(paths, path => new FileInfo(path) is { Exists: true } file ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : "");

    /// <summary>As <see cref="Stamp"/>, but a file that is written with the same bytes does not change it.</summary>
    public static string ContentStamp(IEnumerable<string> paths) =>
        Hash(paths, path => File.Exists(path) ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path))) : "");

    public static string? ReadText(string path) => File.Exists(path) ? File.ReadAllText(path) : null;

    /// <summary>Writes a file unless it has these bytes already, so that what depends on its date stays fresh. True if it wrote.</summary>
    public static bool Update(string path, ReadOnlySpan<byte> bytes)
    {
        if (File.Exists(path) && bytes.SequenceEqual(File.ReadAllBytes(path)))
            return false;
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path, bytes);
        return true;
    }

    /// <inheritdoc cref="Update(string, ReadOnlySpan{byte})"/>
    public static bool Update(string path, string text) => Update(path, Encoding.UTF8.GetBytes(text));

    /// <summary>A name with an id in it, as this system allows it: Windows has no ':' in names.</summary>
    public static string Legal(string name) => OperatingSystem.IsWindows() ? name.Replace(':', '_') : name;

    /// <summary>Waits until no other pkit holds the file. The system releases it if its holder dies.</summary>
    public static async Task<IDisposable> LockAsync(string path, Screen screen, CancellationToken stopping)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        for (var tries = 0; ; tries++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                if (tries == 10)
                    screen.Say($"Waiting for another pkit, which holds {path}");
                await Task.Delay(100, stopping);
            }
        }
    }

    private static string Hash(IEnumerable<string> paths, Func<string, string> describe)
    {
        var lines = paths.Distinct().Order(StringComparer.Ordinal).Select(path => $"{path} {describe(path)}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))));
    }

    private static FileSystemInfo[] List(string folder)
    {
        try
        {
            return Directory.Exists(folder)
                ? new DirectoryInfo(folder).GetFileSystemInfos("*", new EnumerationOptions { AttributesToSkip = 0 })
                : [];
        }
        catch (DirectoryNotFoundException)
        {
            // It was deleted just now.
            return [];
        }
    }
}
