using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>A normalised path of a package, a drive and any further names, each of which the disk can store.</summary>
internal sealed class DrivePath(string[] names)
{
    public const int MaxLength = 4096;
    public const int MaxNames = 128;

    public IReadOnlyList<string> Names => names;

    public string Package => names[0];

    /// <summary>The drive's canonical name (VFS-12).</summary>
    public string Drive => VfsPath.Join(names.AsSpan(0, 2));

    public string Text { get; } = VfsPath.Join(names);

    public static DrivePath? Parse(string text) => Split(text) is { } names && VfsPath.IsInDrive(names) ? new DrivePath(names) : null;

    /// <summary>The names of a path that need not reach a drive, or null if it leaves the root or cannot be stored.</summary>
    public static string[]? Split(string text) =>
        text.Length <= MaxLength && VfsPath.Split(text) is { } names && CanStore(names) ? names : null;

    public static bool CanStore(string[] names) => names.Length <= MaxNames && Array.TrueForAll(names, DiskNames.OfThisSystem.CanStore);

    /// <summary>The path of the first <paramref name="count"/> names.</summary>
    public DrivePath Take(int count) => new(names[..count]);

    public DrivePath Append(IEnumerable<string> more) => new([.. names, .. more]);
}
