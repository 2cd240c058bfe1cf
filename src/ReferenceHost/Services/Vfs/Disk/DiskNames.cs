using System.Buffers;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The name on disk of a name in the VFS. On Unix they are the same. On Windows, a character that would be refused or misread
/// is moved to the private-use block at U+F000, as Cygwin and WSL do, so every name with a colon has a file of its own.
/// </summary>
internal sealed class DiskNames(bool windows)
{
    private const char Shift = '\uF000';

    private static readonly SearchValues<char> Reserved = SearchValues.Create("<>:\"|?*");

    public static DiskNames OfThisSystem { get; } = new(OperatingSystem.IsWindows());

    /// <summary>False for a name that the system would read as more than one name, or that could not be told from another.</summary>
    public bool CanStore(string name) =>
        name is not ("" or "." or "..") && !name.AsSpan().ContainsAny('/', '\0')
        && !(windows && (name.Contains('\\') || name.AsSpan().ContainsAnyInRange(Shift, (char)(Shift + 127))));

    public string ToDisk(string name) => !windows ? name : string.Create(name.Length, name, static (disk, name) =>
    {
        for (var i = 0; i < name.Length; i++)
        {
            var c = name[i];
            var isMisread = c < ' ' || Reserved.Contains(c) || (i == name.Length - 1 && c is '.' or ' ') || (i == 0 && IsDevice(name));
            disk[i] = isMisread ? (char)(Shift + c) : c;
        }
    });

    public string FromDisk(string disk) =>
        !windows ? disk : string.Concat(disk.Select(c => c is > Shift and <= (char)(Shift + 127) ? (char)(c - Shift) : c));

    private static bool IsDevice(string name) => name.Split('.')[0].TrimEnd(' ').ToUpperInvariant() is
        "CON" or "PRN" or "AUX" or "NUL" or "CONIN$" or "CONOUT$"
        or ['C', 'O', 'M', (>= '0' and <= '9') or '¹' or '²' or '³'] or ['L', 'P', 'T', (>= '0' and <= '9') or '¹' or '²' or '³'];
}
