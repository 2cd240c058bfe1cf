using System.IO.Compression;

namespace ProcessLib.Kit;

/// <summary><c>pkg/api.zip</c>, through which a node gives others a package's API (API-1).</summary>
internal static class ApiZip
{
    private const int MaxWitBytes = 16 << 20;

    // A fixed date keeps the package's version hash the same from build to build.
    private static readonly DateTimeOffset Date = new(2023, 6, 19, 0, 0, 0, TimeSpan.Zero);

    public static Task<bool> BuildAsync(PackageBuild build, CancellationToken stopping)
    {
        var extras = (build.Metadata?.ApiIncludes ?? []).Select(path => build.PathOf(path)).Concat(build.Settings.ApiExtras);
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var folder in new[] { build.PathOf("api"), ContractStep.FolderOf(build.Folder) })
            AddFolder(folder, folder);
        foreach (var extra in extras.Select(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))))
        {
            if (File.Exists(extra))
                Add(Path.GetFileName(extra), extra);
            else if (Directory.Exists(extra))
                AddFolder(extra, Path.GetDirectoryName(extra) ?? extra);
            else
                throw new KitException($"There is no {extra} to add to api.zip. Correct api_includes in metadata.json, or --add-to-api.");
        }

        // The note tells a zip of ours, which goes when its files do, from one that came with the package.
        var (zip, note) = (build.PathOf("pkg", "api.zip"), build.WorkFile("made-api-zip"));
        if (files.Count > 0)
            return Task.FromResult(Files.Update(note, "") | Files.Update(zip, Zip(files)));
        var isLeftOver = File.Exists(note) && File.Exists(zip);
        if (isLeftOver)
            File.Delete(zip);
        File.Delete(note);
        return Task.FromResult(isLeftOver);

        void AddFolder(string folder, string root)
        {
            foreach (var path in Files.Under(folder).Where(path => Path.GetFileName(path) is not (['.', ..] or [.., '~'])))
                Add(Path.GetRelativePath(root, path).Replace('\\', '/'), path);
        }

        void Add(string name, string path)
        {
            if (!files.TryAdd(name, path) && files[name] != path)
                throw new KitException($"Both {files[name]} and {path} would be {name} in api.zip. Rename one.");
        }
    }

    /// <summary>Gives the WIT files of an <c>api.zip</c> that anyone may have made, under plain names that leave no folder.</summary>
    /// <param name="zip">Its bytes.</param>
    /// <param name="what">What to call it in an error.</param>
    public static Dictionary<string, byte[]> ReadWit(byte[] zip, string what)
    {
        try
        {
            using var archive = SafeZip.Open(zip, new NodeLimits());
            var entries = archive
                .Entries.Where(entry => !entry.IsDirectory && entry.Path.EndsWith(".wit", StringComparison.Ordinal))
                .ToList();
            if (entries.Sum(entry => entry.Length) > MaxWitBytes)
                throw new KitException($"{what} holds over {MaxWitBytes >> 20} MiB of WIT, which is more than pkit reads.");
            var files = new Dictionary<string, byte[]>();
            foreach (var entry in entries)
            {
                using var bytes = new MemoryStream();
                entry.CopyTo(bytes);
                files[FlatName(entry.Path)] = bytes.ToArray();
            }

            return files;
        }
        catch (BadZipException e)
        {
            throw new KitException($"{what} cannot be read. {e.Message} Build that package again.", e);
        }
    }

    private static string FlatName(string path) =>
        Files.Legal(string.Concat(path.Select(c => char.IsLetterOrDigit(c) || c is '-' or '.' or ':' ? c : '_')));

    private static byte[] Zip(SortedDictionary<string, string> files)
    {
        using var output = new MemoryStream();
        using (var zip = new ZipArchive(output, ZipArchiveMode.Create))
        {
            // Hyperdrive makes only the folders that have an entry before their files (VFS-53).
            var folders = new HashSet<string>();
            foreach (var (name, path) in files)
            {
                for (var end = name.IndexOf('/') + 1; end > 0; end = name.IndexOf('/', end) + 1)
                {
                    if (folders.Add(name[..end]))
                        zip.CreateEntry(name[..end]).LastWriteTime = Date;
                }

                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = Date;
                using var target = entry.Open();
                target.Write(File.ReadAllBytes(path));
            }
        }

        return output.ToArray();
    }
}
