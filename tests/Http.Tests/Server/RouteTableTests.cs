using System.Text.RegularExpressions;
using CsCheck;

namespace ProcessLib.Tests;

public sealed class RouteTableTests
{
    private static readonly Gen<string> Separator = Gen.OneOfConst("/", "/", ".");

    [TestCase("/a/b", "/a/b", "")]
    [TestCase("/a/c", "/a/:x", "x=c")]
    [TestCase("/a/c.d", "/a/:x.d", "x=c")]
    [TestCase("/a/c.e", "/a/:x", "x=c.e")]
    [TestCase("/a/c/d%20", "/a/*rest", "rest=c/d%20")]
    [TestCase("/b/c", "/b/:", "")]
    [TestCase("/A/b", null, null)]
    [TestCase("/a/", null, null)]
    public void HTTP_8_and_9_the_most_literal_route_wins(string path, string? pattern, string? parameters)
    {
        var match = TableOf("/a/*rest", "/a/:x", "/a/b", "/a/:x.d", "/b/:").Match(path);
        Assert.That((match?.Pattern, match is null ? null : Show(match.Value.Parameters)), Is.EqualTo((pattern, parameters)));
    }

    [Test]
    public void It_agrees_with_a_matcher_that_tries_each_route_as_a_regular_expression()
    {
        var patterns = PathsOf("a", "b", "", ":x", ":y", ":", "*s", "*t", "*").Array[1, 12];
        var matched = 0;
        foreach (var (routes, paths) in Gen.Select(patterns, PathsOf("a", "b", "c", "", ":x").Array[8]).Take(600))
        {
            var table = TableOf(routes);
            foreach (var path in paths)
            {
                var match = table.Match(path);
                matched += match is null ? 0 : 1;
                var actual = match is { } found ? $"{found.Pattern} {Show(found.Parameters)}" : null;
                Assert.That(actual, Is.EqualTo(Reference(routes, path)), $"{path} among {string.Join(' ', routes)}");
            }
        }

        Assert.That(matched, Is.GreaterThan(600));
    }

    [Test]
    public void Many_stars_on_a_long_path_do_not_multiply()
    {
        // Backtracking would try more ways to split this than there is time for.
        var table = TableOf(string.Concat(Enumerable.Repeat("/*", 40)) + "/end");
        var path = string.Concat(Enumerable.Repeat("/a", 4000));
        Assert.That(table.Match(path), Is.Null);
        Assert.That(table.Match(path + "/end"), Is.Not.Null);
    }

    [Test]
    public void Each_of_40000_routes_is_found()
    {
        var table = TableOf([.. Enumerable.Range(0, 40_000).Select(i => $"/app/{i}/:id")]);
        Assert.That(Enumerable.Range(0, 40_000).All(i => table.Match($"/app/{i}/x")?.Pattern == $"/app/{i}/:id"));
    }

    private static Gen<string> PathsOf(params string[] segments) =>
        Gen.Select(Separator, Gen.OneOfConst(segments), (separator, segment) => separator + segment)
            .Array[1, 4]
            .Select(parts => "/" + string.Concat(parts)[1..]);

    private static RouteTable<string> TableOf(params string[] patterns)
    {
        var table = new RouteTable<string>();
        foreach (var pattern in patterns)
            table.Set(pattern, pattern);
        return table;
    }

    private static string Show(IEnumerable<KeyValuePair<string, string>> parameters) =>
        string.Join(",", parameters.Select(p => $"{p.Key}={p.Value}").Order());

    private static string? Reference(string[] routes, string path)
    {
        // Binding a shape again replaces it, and among equals the oldest binding wins.
        var candidates =
            from pattern in routes.Reverse().DistinctBy(route => Regex.Replace(route, "([:*])[a-z]", "$1")).Reverse()
            let segments = Regex.Matches(pattern, "[/.][^/.]*").Select(m => m.Value).ToList()
            let kinds = segments.Select(s => s.Length > 1 && s[1] is ':' or '*' ? s[1] : 'L').ToList()
            let expression = string.Concat(
                segments.Zip(kinds, (s, kind) => kind == 'L' ? Regex.Escape(s) : Regex.Escape(s[..1]) + (kind == ':' ? "([^/]+)" : "(.+)")))
            let match = Regex.Match(path, $"^{expression}$")
            where match.Success
            orderby kinds.Count(k => k == 'L') descending, kinds.Count(k => k == ':') descending, kinds.Count(k => k == '*') descending
            let names = segments.Where((_, i) => kinds[i] != 'L').Select(s => s[2..])
            let captures = names.Select((name, i) => KeyValuePair.Create(name, match.Groups[i + 1].Value)).Where(p => p.Key != "")
            select $"{pattern} {Show(captures.Reverse().DistinctBy(p => p.Key))}";
        return candidates.FirstOrDefault();
    }
}
