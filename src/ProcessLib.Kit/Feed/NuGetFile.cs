using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>A .nupkg on disk.</summary>
internal sealed partial record NuGetFile(string Path, string Id, string Version)
{
    private const int TailBytes = 128 << 10;

    public static IReadOnlyList<NuGetFile> AllIn(string folder) =>
    [
        .. from path in Files.In(folder)
           let name = Name().Match(System.IO.Path.GetFileName(path))
           where name.Success
           select new NuGetFile(path, name.Groups["id"].Value, name.Groups["version"].Value),
    ];

    /// <summary>Whether another file is the same package. A zip ends with every entry's checksum, so its tail is enough to tell.</summary>
    public bool IsSameAs(string other) => File.Exists(other) && Tail(Path).AsSpan().SequenceEqual(Tail(other));

    private static byte[] Tail(string path)
    {
        using var file = File.OpenRead(path);
        var tail = new byte[Math.Min(file.Length, TailBytes)];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        return tail;
    }

    [GeneratedRegex(@"^(?<id>.+?)\.(?<version>\d+\.\d+\.\d+.*)\.nupkg$")]
    private static partial Regex Name();
}
