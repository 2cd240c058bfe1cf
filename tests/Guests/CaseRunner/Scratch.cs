namespace CaseRunner;

/// <summary>An empty folder under the temporary one, deleted on dispose.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateDirectory(Path.Combine(Path.GetTempPath(), $"case-{Guid.NewGuid():N}")).FullName;

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Makes a file, and the folders above it.</summary>
    public string Write(string name, string text = "text")
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>Everything inside that matches, by relative path and in order.</summary>
    public string[] List(string pattern = "*") =>
    [
        .. Directory.EnumerateFileSystemEntries(Root, pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/'))
            .Order(StringComparer.Ordinal),
    ];

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
