namespace ProcessLib.Kit;

/// <summary>Readies a fake node's home, and wipes none that pkit did not make.</summary>
internal static class FakeHome
{
    public const string MarkerName = ".pkit-home";

    public static void Prepare(string path, bool keepData)
    {
        if (!keepData && File.Exists(Path.Combine(path, Keyfile.FileName)))
            throw new KitException($"{Path.GetFullPath(path)} has a node's keyfile, so pkit will not wipe it. Choose another folder.");
        var marker = Path.Combine(path, MarkerName);
        var isOurs = File.Exists(marker) || !Directory.Exists(path) || !Directory.EnumerateFileSystemEntries(path).Any();
        if (!isOurs && keepData)
            return;
        if (!isOurs)
        {
            // A home in use is the more pressing thing to say, but a folder that is no home gets no lock file.
            if (File.Exists(Path.Combine(path, NodeHome.LockFileName)))
                NodeHome.Open(path).Dispose();
            throw new KitException(
                $"pkit did not make {Path.GetFullPath(path)}, so it will not wipe it. Choose a new or empty folder, or add --persist to use it as it is."
            );
        }

        // Holding the node's lock keeps us from wiping a home under a running node.
        using var home = NodeHome.Open(path);
        File.WriteAllText(marker, "pkit made this folder. It wipes it when a node boots here without --persist.\n");
        if (keepData)
            return;
        foreach (
            var item in new DirectoryInfo(path).GetFileSystemInfos().Where(item => item.Name is not (MarkerName or NodeHome.LockFileName)))
        {
            if (item is DirectoryInfo folder)
                folder.Delete(recursive: true);
            else
                item.Delete();
        }
    }
}
