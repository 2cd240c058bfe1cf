using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>A route that a path matched, with what its named parts captured.</summary>
internal readonly record struct RouteMatch<T>(string Pattern, T Value, IReadOnlyDictionary<string, string> Parameters);

/// <summary>
/// Patterns and their values (HTTP-8, HTTP-9). A lookup takes no lock, and its cost does not grow with the number of routes that
/// do not share the path's beginning. Callers set routes one at a time. Patterns and paths are empty or begin with a slash.
/// </summary>
internal sealed class RouteTable<T>
    where T : class
{
    private static readonly Dictionary<string, string> NoParameters = [];

    // No pattern can have more literal segments than the path itself, so a hit here needs no ranking.
    private readonly ConcurrentDictionary<string, Route> _literal = new(StringComparer.Ordinal);
    private readonly Branch _root = new();
    private int _added;

    /// <summary>The value that setting <paramref name="pattern"/> would replace: one whose pattern differs in its names at most.</summary>
    public T? Get(string pattern) =>
        (IsLiteral(pattern) ? _literal.GetValueOrDefault(PathSpelling.KeyOf(pattern)) : BranchOf(pattern)?.Route)?.Value;

    public void Remove(string pattern)
    {
        if (IsLiteral(pattern))
            _literal.TryRemove(PathSpelling.KeyOf(pattern), out _);
        else
            BranchOf(pattern)?.Route = null;
    }

    public void Set(string pattern, T value)
    {
        var segments = Split(pattern);
        var wildcards = segments.FindAll(IsWildcard);
        var stars = wildcards.Count(segment => segment[1] == '*');
        var rank = (segments.Count - wildcards.Count, wildcards.Count - stars, stars, -_added++);
        var route = new Route(pattern, value, [.. wildcards.Select(segment => segment[2..])], rank);
        if (wildcards.Count == 0)
            _literal[PathSpelling.KeyOf(pattern)] = route;
        else
            segments.Aggregate(_root, (branch, segment) => branch.Add(segment)).Route = route;
    }

    public RouteMatch<T>? Match(string path) => _literal.TryGetValue(PathSpelling.KeyOf(path), out var route)
        ? new(route.Pattern, route.Value, NoParameters)
        : new Search(path).Run(_root);

    /// <summary>Each segment keeps the slash or dot before it.</summary>
    private static List<string> Split(string pattern)
    {
        List<string> segments = [];
        for (var at = 0; at < pattern.Length; at += segments[^1].Length)
            segments.Add(pattern[at..SegmentEnd(pattern, at)]);
        return segments;
    }

    private static int SegmentEnd(string text, int separator) =>
        text.AsSpan(separator + 1).IndexOfAny('/', '.') is >= 0 and var next ? separator + 1 + next : text.Length;

    private static bool IsWildcard(string segment) => segment is [_, ':' or '*', ..];

    private static bool IsLiteral(string pattern) => !Split(pattern).Exists(IsWildcard);

    private Branch? BranchOf(string pattern) => Split(pattern).Aggregate((Branch?)_root, (branch, segment) => branch?.Find(segment));

    private sealed record Route(string Pattern, T Value, string[] Names, (int Literals, int Colons, int Stars, int Age) Rank);

    private sealed class Branch
    {
        private ConcurrentDictionary<string, Branch>? _literals;

        public Route? Route { get; set; }

        public (string Key, Branch Next)[] Wildcards { get; private set; } = [];

        public Branch? Literal(ReadOnlySpan<char> segment) =>
            _literals is { } all && all.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(PathSpelling.KeyOf(segment), out var next)
                ? next
                : null;

        public Branch? Find(string segment) =>
            IsWildcard(segment) ? Array.Find(Wildcards, wildcard => wildcard.Key == segment[..2]).Next : Literal(segment);

        public Branch Add(string segment)
        {
            if (Find(segment) is { } known)
                return known;
            var next = new Branch();
            if (IsWildcard(segment))
                Wildcards = [.. Wildcards, (segment[..2], next)];
            else
                (_literals ??= new(concurrencyLevel: 1, capacity: 1, StringComparer.Ordinal))[PathSpelling.KeyOf(segment)] = next;
            return next;
        }
    }

    /// <summary>A depth-first walk in which wildcards take as much as they can, and which enters a branch once for each position.</summary>
    private sealed class Search(string path)
    {
        private readonly List<Range> _captures = [];

        // For a wildcard and the furthest that it may reach: every end from this one up has been tried.
        private readonly Dictionary<(Branch, int), int> _tried = [];
        private Route? _best;
        private Range[] _bestCaptures = [];

        public RouteMatch<T>? Run(Branch root)
        {
            Walk(root, 0);
            if (_best is null)
                return null;
            Dictionary<string, string> parameters = [];
            for (var i = 0; i < _best.Names.Length; i++)
            {
                if (_best.Names[i].Length > 0)
                    parameters[_best.Names[i]] = path[_bestCaptures[i]];
            }

            return new(_best.Pattern, _best.Value, parameters);
        }

        private void Walk(Branch branch, int at)
        {
            if (at == path.Length)
            {
                if (branch.Route is { } route && (_best is null || route.Rank.CompareTo(_best.Rank) > 0))
                    (_best, _bestCaptures) = (route, [.. _captures]);
                return;
            }

            var segmentEnd = SegmentEnd(path, at);
            if (branch.Literal(path.AsSpan(at..segmentEnd)) is { } literal)
                Walk(literal, segmentEnd);
            foreach (var (key, next) in branch.Wildcards)
            {
                if (key[0] == path[at])
                    Stretch(next, at + 1, key[1] == ':' && path.IndexOf('/', at + 1) is >= 0 and var slash ? slash : path.Length);
            }
        }

        private void Stretch(Branch next, int start, int limit)
        {
            var tried = _tried.GetValueOrDefault((next, limit), limit + 1);
            _tried[(next, limit)] = Math.Min(tried, start + 1);
            for (var end = tried - 1; end > start; end--)
            {
                if (end < path.Length && path[end] is not ('/' or '.'))
                    continue;
                _captures.Add(start..end);
                Walk(next, end);
                _captures.RemoveAt(_captures.Count - 1);
            }
        }
    }
}
