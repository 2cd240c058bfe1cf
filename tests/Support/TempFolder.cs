namespace ProcessLib.TestSupport;

/// <summary>An empty folder that only the user can reach, deleted on dispose.</summary>
public sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("processlib-").FullName;

    /// <summary>The full path of something inside it.</summary>
    public string PathOf(string relative) => System.IO.Path.Combine(Path, relative);

    public void Dispose()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a mapped file for a while, which is no reason to fail a test.
        }
    }
}
