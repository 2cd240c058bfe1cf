namespace ProcessLib.Durability.Tests;

internal static class Homes
{
    /// <summary>The name on disk of a name in the VFS.</summary>
    public static string OnDisk(string name) => OperatingSystem.IsWindows() ? name.Replace(':', '\uF03A') : name;

    /// <summary>Copies a home, but for its lock, which a running node holds, and its reserve, which holds nothing.</summary>
    public static void Copy(string from, string to, Func<string, string>? rename = null)
    {
        Directory.CreateDirectory(to);
        foreach (var entry in new DirectoryInfo(from).GetFileSystemInfos().Where(entry => entry.Name is not ("node.lock" or "reserve")))
        {
            var target = Path.Join(to, rename?.Invoke(entry.Name) ?? entry.Name);
            if (entry is FileInfo file)
                file.CopyTo(target);
            else
                Copy(entry.FullName, target, rename);
        }
    }

    /// <summary>What each store holds once a node has booted on the home. The node gets a copy, so the home stays as it is.</summary>
    public static async Task<Dictionary<Store, string>> ReadAfterBootAsync(string home)
    {
        using var copy = new TempFolder();
        Copy(home, copy.Path);
        List<Printout> prints = [];
        var node = await Node.StartAsync(Store.OptionsFor(copy.Path) with { OnPrint = print => { lock (prints) prints.Add(print); } });
        Dictionary<Store, string> found = [];
        await using (node)
        {
            foreach (var store in Store.All)
                found[store] = await store.ReadAsync(node);
        }

        Assert.That(prints, Is.Empty, "The boot should find nothing to complain of.");
        return found;
    }
}
