namespace ProcessLib.Generators.Declarations;

/// <summary>Hands out names that differ from each other and from some reserved ones.</summary>
internal sealed class NameScope(IEnumerable<string> reserved, StringComparer? comparer = null)
{
    private readonly HashSet<string> _taken = new(reserved, comparer);

    /// <summary>The name itself if it is free; or else with the suffix, and as many underscores as it takes.</summary>
    public string Take(string name, string suffix = "_")
    {
        if (_taken.Add(name))
            return name;
        name += suffix;
        while (!_taken.Add(name))
            name += "_";
        return name;
    }
}
