using System.Text.Json;

namespace ProcessLib.Build.Trimming;

/// <summary>Reads from <c>project.assets.json</c> which packages and projects bring in which.</summary>
internal static class PackageGraph
{
    /// <summary>The ids of all that the project has only because one of ours depends on it.</summary>
    public static HashSet<string> BroughtOnlyByUs(string assetsFile)
    {
        using var assets = JsonDocument.Parse(File.ReadAllBytes(assetsFile));
        var dependencies = assets.RootElement.GetProperty("targets").EnumerateObject()
            .SelectMany(target => target.Value.EnumerateObject())
            .SelectMany(package => package.Value.TryGetProperty("dependencies", out var list)
                ? list.EnumerateObject().Select(dependency => (Id: package.Name.Split('/')[0], Dependency: dependency.Name))
                : [])
            .ToLookup(edge => edge.Id, edge => edge.Dependency, StringComparer.OrdinalIgnoreCase);

        // Each is an id and a range, as in "Serilog >= 4.0.0".
        var direct = assets.RootElement.GetProperty("projectFileDependencyGroups").EnumerateObject()
            .SelectMany(group => group.Value.EnumerateArray())
            .Select(entry => entry.GetString()!.Split(' ')[0])
            .ToList();

        var all = Libraries.Reach(direct, id => dependencies[id]);
        all.ExceptWith(Libraries.Reach(direct, id => Libraries.IsOurs(id) ? [] : dependencies[id]));
        return all;
    }
}
