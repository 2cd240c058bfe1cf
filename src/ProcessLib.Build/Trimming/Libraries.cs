namespace ProcessLib.Build.Trimming;

/// <summary>
/// Sorts a program's assemblies into those that stay whole and those that are trimmed. Trimming cannot see what reflection uses, so it
/// is for those that declare themselves trimmable, and for what only our own packages use, which we test that way.
/// </summary>
internal sealed class Libraries
{
    private readonly Dictionary<string, AssemblyFacts> _all = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _users;
    private readonly HashSet<string> _packaged;
    private readonly string _program;

    public Libraries(BuildRequest request)
    {
        _program = request.ProgramName;
        foreach (var assembly in request.References.Prepend(request.Program).Select(AssemblyFacts.Read).OfType<AssemblyFacts>())
            _all.TryAdd(assembly.Name, assembly);

        var ours = PackageGraph.BroughtOnlyByUs(request.Assets);
        var ourFiles = request.PackageFiles.Where(file => ours.Contains(file.Id)).Select(file => file.Path).ToHashSet();
        _packaged = [.. request.PackageFiles.Select(file => file.Path)];

        // A program may also use a package that it has only through ours, and that is then one of its libraries.
        _users = Reach(
            _all.Values.Where(assembly => !ourFiles.Contains(assembly.Path)).Select(assembly => assembly.Name),
            name => IsSdk(name) ? [] : _all.GetValueOrDefault(name)?.References ?? []);
        _users.RemoveWhere(name => IsSdk(name) || !_all.ContainsKey(name));

        TrimsAll = request.TrimMode is "full" or "link";
        Whole = TrimsAll ? [] : [.. _all.Values.Where(assembly => _users.Contains(assembly.Name) && !assembly.IsTrimmable)];
    }

    /// <summary>Whether the project has asked, by <c>TrimMode</c>, for everything to be trimmed.</summary>
    public bool TrimsAll { get; }

    /// <summary>They are kept even if no code names them, since configuration may.</summary>
    public IReadOnlyList<AssemblyFacts> Whole { get; }

    /// <summary>The program and its own libraries, whole or not.</summary>
    public IEnumerable<string> Names => _users.Order(StringComparer.Ordinal);

    /// <summary>Whether any of them looks at the stack that it runs on, as opposed to an exception's.</summary>
    public bool ReadStack => _users.Any(name => _all[name].ReadsStack);

    public static bool IsOurs(string name) => name == "ProcessLib" || name.StartsWith("ProcessLib.", StringComparison.Ordinal);

    public static HashSet<string> Reach(IEnumerable<string> roots, Func<string, IEnumerable<string>> next)
    {
        var reached = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        for (var waiting = new Stack<string>(roots); waiting.TryPop(out var name);)
        {
            foreach (var other in reached.Add(name) ? next(name) : [])
                waiting.Push(other);
        }

        return reached;
    }

    /// <summary>Whether it is the program, or a library of the user's that came from no package.</summary>
    public bool IsBuiltHere(string name) => _users.Contains(name) && !_packaged.Contains(_all[name].Path);

    /// <summary>Whether the program or one of its libraries uses a type of this name.</summary>
    public bool Mention(string type) => _users.Any(name => _all[name].Types.Contains(type));

    private bool IsSdk(string name) => name != _program && IsOurs(name) && _all.GetValueOrDefault(name)?.IsTrimmable != false;
}
