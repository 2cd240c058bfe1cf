namespace ProcessLib.Kit;

/// <summary>
/// The folder from which packages made by <c>pkit new</c> restore ours. It is the user's and not the tool's or a project's, so it
/// outlasts an update of the one and a move of the other. Earlier versions stay in it, for the projects that name them.
/// </summary>
internal sealed class UserFeed
{
    private UserFeed(IReadOnlyList<NuGetFile> packages) => Packages = packages;

    /// <summary>The feed's copies of what this pkit carries.</summary>
    public IReadOnlyList<NuGetFile> Packages { get; }

    public string Version => Packages.First(package => package.Id == "ProcessLib").Version;

    /// <summary>Whether the package in a folder, or one around it, restores from the feed.</summary>
    public static bool IsUsedBy(IEnumerable<string> buildFiles) =>
        buildFiles.Any(path => Files.ReadText(path)?.Contains(KitContext.HomeVariable, StringComparison.Ordinal) == true);

    public static async Task<UserFeed> UpdateAsync(KitContext kit, CancellationToken stopping) =>
        Update(Path.Combine(kit.Home, "packages"), await CarriedPackages.GetAsync(kit.Screen, stopping));

    internal static UserFeed Update(string folder, IEnumerable<NuGetFile> carried)
    {
        Directory.CreateDirectory(folder);
        var copies = new List<NuGetFile>();
        foreach (var package in carried)
        {
            var copy = package with { Path = Path.Combine(folder, Path.GetFileName(package.Path)) };
            copies.Add(copy);
            if (package.IsSameAs(copy.Path))
                continue;

            // A restore may be reading the feed, and must not meet half a file.
            var partial = Path.Combine(folder, Path.GetRandomFileName());
            File.Copy(package.Path, partial);
            File.SetLastWriteTimeUtc(partial, DateTime.UtcNow);
            File.Move(partial, copy.Path, overwrite: true);
        }

        return new UserFeed(copies);
    }

    /// <summary>NuGet never reads a version again once it has it, so a copy of an earlier build of ours must leave its cache.</summary>
    /// <param name="projectFolder">Where the nuget.config files that name the cache are looked for.</param>
    /// <param name="stopping">Gives up.</param>
    public async Task EvictStaleCopiesAsync(string projectFolder, CancellationToken stopping)
    {
        const string Label = "global-packages: ";
        var cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES");
        if (string.IsNullOrEmpty(cache))
        {
            var lines = await ChildProcess.Dotnet(projectFolder, "nuget", "locals", "global-packages", "--list", "--force-english-output")
                .OutputAsync("NuGet could not say where its cache is.", stopping);
            cache = lines.Select(line => line.Split(Label, 2)).FirstOrDefault(parts => parts.Length == 2)?[1].Trim();
        }

        if (cache is not null)
            EvictStaleCopies(cache);
    }

    internal void EvictStaleCopies(string cache)
    {
        foreach (var package in Packages)
        {
            var (id, version) = (package.Id.ToLowerInvariant(), package.Version.ToLowerInvariant());
            var folder = Path.Combine(cache, id, version);

            // NuGet writes this file last, and takes a folder without it for absent.
            var complete = Path.Combine(folder, ".nupkg.metadata");
            if (!File.Exists(complete) || package.IsSameAs(Path.Combine(folder, $"{id}.{version}.nupkg")))
                continue;
            try
            {
                File.Delete(complete);
                Directory.Delete(folder, recursive: true);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                throw new KitException(
                    $"{folder} holds an earlier build of {package.Id}, and is in use. Close your editor, run `dotnet build-server shutdown`, and try again.",
                    e);
            }
        }
    }
}
