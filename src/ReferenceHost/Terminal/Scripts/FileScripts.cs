using System.Globalization;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that show what the VFS holds (SCR-3).</summary>
internal static class FileScripts
{
    public static ScriptEntry ReadsAll { get; } =
        new() { RequestCapabilities = [new(SystemProcesses.Vfs), new(SystemProcesses.Vfs, """{"root":true}""")] };

    public static BuiltInScript Cat { get; } =
        new("cat PATH", "Prints a text file of the VFS, such as /terminal:sys/pkg/scripts.json.", RunCat) { Entry = ReadsAll };

    public static BuiltInScript Ls { get; } =
        new("ls [PATH]", "Lists the packages in the VFS, or a package's drives, or a folder. For a file, gives its size.", RunLs)
        {
            Entry = ReadsAll,
        };

    /// <summary>It can also list what is above the drives.</summary>
    public static IReadOnlyList<DirEntry> List(ProcessContext process, string path) =>
        ((VfsResponse.ReadDir)process.Vfs.Call(new VfsRequest(path, new VfsAction.ReadDir())).Response).Entries;

    /// <summary>Its last name, with a slash after a folder's.</summary>
    public static string NameOf(DirEntry entry) =>
        entry.Path[(entry.Path.LastIndexOf('/') + 1)..] + (entry.FileType == FileType.Directory ? "/" : "");

    private static string PathIn(string arguments) => Words.Split(arguments) is [var only] ? only.Text : arguments.Trim();

    private static string SizeOf(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes:N0} byte{(bytes == 1 ? "" : "s")}");

    private static string? RunCat(ProcessContext process, string arguments)
    {
        var path = PathIn(arguments);
        if (path.Length == 0)
            return null;
        try
        {
            // The reader heeds a byte order mark. A few bad bytes are text in an older encoding.
            var bytes = process.Vfs.File(path).ReadAllBytes();
            using var reader = new StreamReader(new MemoryStream(bytes));
            var text = reader.ReadToEnd();
            return text.Contains('\0') || text.Count(c => c == '\uFFFD') > text.Length / 4
                ? throw new ScriptException($"{path} is a binary file of {SizeOf(bytes.Length)}, and cat prints only text.")
                : text;
        }
        catch (Exception e) when (e is VfsException or ArgumentException)
        {
            throw new ScriptException($"failed to read file {path} from VFS. {e.Message}");
        }
    }

    private static string RunLs(ProcessContext process, string arguments)
    {
        var path = "/" + PathIn(arguments).TrimStart('/');
        try
        {
            if (DrivePath.Parse(path) is not null && process.Vfs.File(path).GetMetadata() is { FileType: FileType.File } file)
                return $"{path}: {SizeOf(file.Length)}";
            return string.Join(
                '\n',
                List(process, path).Select(entry => NameOf(entry).ReplaceLineEndings(" ")).Order(StringComparer.Ordinal));
        }
        catch (Exception e) when (e is VfsException or ArgumentException)
        {
            throw new ScriptException($"cannot list {path}. {e.Message}");
        }
    }
}
