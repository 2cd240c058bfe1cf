namespace RuntimeChecks;

internal static class Files
{
    /// <summary>Does what a line such as <c>file write /tmp/a text</c> says, and gives the result or the exception.</summary>
    public static string Run(string[] words)
    {
        try
        {
            return words[1..] switch
            {
                ["read", var path] => File.ReadAllText(path),
                ["exists", var path] => $"{File.Exists(path)}",
                ["list", var path] => string.Join(' ', Directory.GetFileSystemEntries(path)),
                ["write", var path, var text] => Write(path, text),
                ["scratch", var path] => WriteScratch(path),
                _ => $"{Path.GetTempPath()} {AppContext.BaseDirectory} {Environment.CurrentDirectory}",
            };
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return $"{e.GetType().Name}: {e.Message}";
        }
    }

    private static string Write(string path, string text)
    {
        File.WriteAllText(path, text[..1]);
        File.AppendAllText(path, text[1..]);
        return File.ReadAllText(path);
    }

    private static string WriteScratch(string path)
    {
        using var file = File.Create(path, 1, FileOptions.DeleteOnClose);
        file.Write(new byte[3 << 20]);
        return $"{file.Length}";
    }
}
