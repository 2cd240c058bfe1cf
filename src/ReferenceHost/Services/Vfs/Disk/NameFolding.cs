using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>Which spellings a disk takes for one name. Windows and macOS usually ignore case, and macOS how an accent is composed.</summary>
internal sealed record NameFolding(bool IgnoresCase, bool IgnoresComposition)
{
    private static readonly NameFolding Usual = new(!OperatingSystem.IsLinux(), OperatingSystem.IsMacOS());

    /// <summary>Asks the disk, as any system can have either kind. One that is too full to tell counts as usual for its system.</summary>
    public static NameFolding Of(Staging staging)
    {
        try
        {
            var stem = staging.NewPath();
            using var probe = File.Create(stem + "-a\u00e9", 1, FileOptions.DeleteOnClose);
            return new(File.Exists(stem + "-A\u00e9"), File.Exists(stem + "-ae\u0301"));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return Usual;
        }
    }

    /// <summary>The same text for every spelling of one path.</summary>
    public string KeyOf(string path)
    {
        if (IgnoresComposition && !Ascii.IsValid(path))
            path = path.Normalize();
        return IgnoresCase ? path.ToUpperInvariant() : path;
    }
}
