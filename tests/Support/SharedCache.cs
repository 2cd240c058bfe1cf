using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.TestSupport;

/// <summary>Folders that are slow to make, kept for all of a user's test runs and checkouts under a hash of their inputs.</summary>
public static class SharedCache
{
    private static readonly string Root = Path.Combine(
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
        "processlib",
        "tests");

    /// <summary>Gives the folder for these inputs. If it is not complete, one caller fills it while the others wait.</summary>
    public static async Task<string> GetAsync(string name, IEnumerable<string> inputs, Func<string, Task> fill)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', inputs))));
        var folder = Path.Combine(Root, $"{name}-{hash[..16]}");
        var done = Path.Combine(folder, ".complete");
        if (File.Exists(done))
            return folder;

        Directory.CreateDirectory(Root);
        await using var turn = await LockAsync(folder + ".lock");
        if (!File.Exists(done))
        {
            if (Directory.Exists(folder))
                Directory.Delete(folder, recursive: true);
            Directory.CreateDirectory(folder);
            await fill(folder);
            await File.WriteAllTextAsync(done, "");
        }

        return folder;
    }

    // The system releases the lock if its holder dies.
    private static async Task<FileStream> LockAsync(string path)
    {
        for (var deadline = DateTime.UtcNow.AddMinutes(15); ; await Task.Delay(200))
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (DateTime.UtcNow < deadline)
            {
                // Another test is filling the folder.
            }
        }
    }
}
