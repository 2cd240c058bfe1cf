namespace ProcessLib.Kit;

/// <summary>Fills <c>target/wit</c>, where the generator looks, with the APIs of a package's <c>dependencies</c>.</summary>
internal static class DependencyStep
{
    public static async Task<bool> RunAsync(PackageBuild build, CancellationToken stopping)
    {
        if (!build.Settings.BuildsProcesses)
            return false;
        var root = build.PathOf("target", "wit");
        var wanted = new Queue<PackageId>(build.Metadata?.Dependencies ?? []);
        var local =
            wanted.Count == 0
                ? []
                : build.Settings.LocalDependencies.Select(folder => (Folder: folder, Metadata: PackageMetadata.Load(folder))).ToList();
        var seen = new HashSet<PackageId?> { build.Metadata?.Id };
        var files = new Dictionary<string, byte[]>();
        while (wanted.TryDequeue(out var id))
        {
            if (!seen.Add(id))
                continue;
            var folder = Path.Combine(root, $"{id.Name}.{id.Publisher}");
            var source = local.Find(package => package.Metadata.Id == id);
            foreach (
                var (name, bytes) in source.Folder is null ? await FetchAsync(build, id, folder, stopping) : ReadLocal(source.Folder, id))
                files[Path.Combine(folder, name)] = bytes;

            // Its API may use the types of its own dependencies.
            foreach (var next in source.Metadata?.Dependencies ?? [])
                wanted.Enqueue(next);
        }

        var unwanted = Files.Under(root).Where(path => !files.ContainsKey(path)).ToList();
        unwanted.ForEach(File.Delete);
        return files.Count(file => Files.Update(file.Key, file.Value)) + unwanted.Count > 0;
    }

    /// <summary>Puts each package after its dependencies, since a contract has its WIT only once its own package is built.</summary>
    public static List<PackageBuild> InBuildOrder(List<PackageBuild> builds)
    {
        var described = builds.Where(build => File.Exists(build.PathOf(PackageMetadata.FileName)))
            .ToDictionary(build => build, build => PackageMetadata.Load(build.Folder));
        var (seen, order) = (new HashSet<PackageBuild>(), new List<PackageBuild>());
        builds.ForEach(Add);
        return order;

        void Add(PackageBuild build)
        {
            if (!seen.Add(build))
                return;
            foreach (var id in described.GetValueOrDefault(build)?.Dependencies ?? [])
                builds.FindAll(other => described.GetValueOrDefault(other)?.Id == id).ForEach(Add);
            order.Add(build);
        }
    }

    private static Dictionary<string, byte[]> ReadLocal(string folder, PackageId id)
    {
        var sources = WitIn(ContractStep.FolderOf(folder));
        foreach (var (name, bytes) in WitIn(Path.Combine(folder, "api")))
            sources[name] = bytes;
        if (sources.Count > 0)
            return sources;
        var zip = Path.Combine(folder, "pkg", "api.zip");
        return File.Exists(zip)
            ? ApiZip.ReadWit(File.ReadAllBytes(zip), zip)
            : throw new KitException(
                $"{folder} has no api/*.wit, so {id} has no API to depend on. Add one, build that package if it serves a contract, " +
                $"or take {id} out of dependencies.");
    }

    // The copy from an earlier build serves while no node has the package.
    private static async Task<Dictionary<string, byte[]>> FetchAsync(
        PackageBuild build,
        PackageId id,
        string copy,
        CancellationToken stopping)
    {
        var why = "";
        try
        {
            if (build.Settings.Node is { } url)
            {
                using var node = new NodeClient(url);
                return await node.GetApiAsync(id, stopping);
            }
        }
        catch (KitException e)
        {
            why = " " + e.Message;
        }

        return WitIn(copy) is { Count: > 0 } kept
            ? kept
            : throw new KitException(
                $"{build.Name} depends on {id}: give that package's folder with --local-dependency, or build once against a node that has it.{why}"
            );
    }

    private static Dictionary<string, byte[]> WitIn(string folder) =>
        Files
            .In(folder)
            .Where(path => Path.GetExtension(path) == ".wit" && ProcessProject.IsSource(path))
            .ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
}
