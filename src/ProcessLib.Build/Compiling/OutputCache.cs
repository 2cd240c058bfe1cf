namespace ProcessLib.Build.Compiling;

/// <summary>Keeps what the compilers made, under a hash of all that it was made from, for every project of this user.</summary>
internal sealed class OutputCache
{
    private const long MaxBytes = 2L << 30;

    // Another build may be about to link what it used this lately.
    private static readonly TimeSpan InUse = TimeSpan.FromHours(2);

    private readonly string _folder;
    private readonly string _tools;

    /// <param name="tools">Changes with any of the compilers.</param>
    /// <param name="fallback">The folder to use if the user has none that is safe.</param>
    public OutputCache(string tools, string fallback)
    {
        (_tools, _folder) = (tools, PrivateFolder.InUserCache(Path.Combine("build", "compiled")) ?? fallback);
        try
        {
            PrivateFolder.Create(Path.GetDirectoryName(_folder)!);
            PrivateFolder.Create(_folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            Console.WriteLine($"Compiled code is cached for this project alone: {e.Message}");
            _folder = Directory.CreateDirectory(fallback).FullName;
        }
    }

    /// <param name="inputs">All that the file depends on.</param>
    /// <param name="make">Writes the file at the path that it is given.</param>
    /// <returns>The file's path.</returns>
    public string Get(IEnumerable<string> inputs, Action<string> make)
    {
        var path = PathOf(inputs);
        if (File.Exists(path))
        {
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
            return path;
        }

        // A file that is cut short must not look finished.
        var draft = $"{path}.{Guid.NewGuid():N}";
        make(draft);
        using (var written = File.Open(draft, FileMode.Open))
            written.Flush(flushToDisk: true);
        File.Move(draft, path, overwrite: true);
        return path;
    }

    /// <summary>Deletes what was used longest ago, until the rest fits.</summary>
    public void Trim()
    {
        var total = 0L;
        foreach (var file in new DirectoryInfo(_folder).GetFiles().Where(file => file.Exists)
            .OrderByDescending(file => file.LastWriteTimeUtc))
        {
            if ((total += file.Length) > MaxBytes && DateTime.UtcNow - file.LastWriteTimeUtc > InUse)
                file.Delete();
        }
    }

    private string PathOf(IEnumerable<string> inputs) => Path.Combine(_folder, ContentHash.Of(inputs.Prepend(_tools)));
}
