using System.Text.RegularExpressions;
using ProcessLib.TestSupport;

namespace Docs;

public sealed partial class SpecificationTests
{
    private static readonly string[] CitingFolders = ["src", "tests", "docs", "samples", "benchmarks", "spec", "eng", "wit"];
    private static readonly string[] GeneratedFolders = ["bin", "obj", "node_modules", "target", "dist", "TestResults"];

    // Standards, licences and time zones have names of a rule's shape. Any other family counts, so that a misspelt one is caught.
    private static readonly string[] LookAlikes =
        ["AES", "BSD", "CRC", "EIP", "ERC", "FNV", "GMT", "GPL", "ISO", "LGPL", "MPL", "RFC", "SHA", "UTC", "UTF"];

    // Tests give pkit this id to see it refused. It is in two parts so that this file does not cite it.
    private static readonly (string Folder, string Rule) Undefined = ("tests", "MSG" + "-99");

    internal static string[] Pages => Directory.GetFiles(Repository.PathOf("spec"), "*.md");

    private static IEnumerable<(string Rule, string Page)> Definitions =>
        from page in Pages
        from heading in Heading().Matches(File.ReadAllText(page))
        select (heading.Groups["rule"].Value, Path.GetFileName(page));

    [Test]
    public void EveryRuleIsDefinedOnce() => Assert.That(Definitions.Select(each => each.Rule), Is.Not.Empty.And.Unique);

    [Test]
    public void EveryCitedRuleIsDefined()
    {
        var defined = Definitions.Select(each => each.Rule).ToHashSet();
        var citations = (
            from file in CitingFolders.Select(Repository.PathOf).SelectMany(FilesUnder).Concat(Directory.GetFiles(Repository.Root, "*.md"))
            where IsSourceText(file)
            from rule in RulesIn(File.ReadAllText(file)).Distinct()
            select (File: Path.GetRelativePath(Repository.Root, file), Rule: rule)).ToList();
        var unknown = citations
            .Where(each => !defined.Contains(each.Rule) && (each.File.Split(Path.DirectorySeparatorChar)[0], each.Rule) != Undefined)
            .Select(each => $"{each.File}: {each.Rule}");

        Assert.That(citations.Select(each => each.File), Has.Some.StartsWith("src"), "The search should reach the source.");
        Assert.That(unknown, Is.Empty, $"Correct the id, define it in spec/, or if it is no rule, add it to {nameof(LookAlikes)}.");
    }

    [Test]
    public void TheIntroductionGivesTheFileOfEveryRule()
    {
        var rows = File.ReadLines(Repository.PathOf("spec/README.md")).ToList();
        var unlisted = Definitions.Where(each => !rows.Exists(row =>
            row.StartsWith($"| [{each.Page}]", StringComparison.Ordinal)
            && row.Split(' ', ',', '[', ']').Intersect([each.Rule, each.Rule.Split('-')[0]]).Any()));

        Assert.That(unlisted, Is.Empty);
    }

    [TestCase("(MSG-6, VFS-K13 to VFS-K16) and HTTP-50.", "MSG-6 VFS-K13 VFS-K16 HTTP-50")]
    [TestCase("UTF-8, SHA-256, EIP-155, Etc/GMT-3, BSD-3-Clause, MPL-2.0, FNV-1a, HTTP/1.1, msg-6", "")]
    [TestCase("0F8FAD5B-D9CB-469F-ABCD-70867728950E", "")]
    public void RulesAreToldFromLookAlikes(string text, string rules) => Assert.That(string.Join(' ', RulesIn(text)), Is.EqualTo(rules));

    private static IEnumerable<string> RulesIn(string text) =>
        from id in RuleId().Matches(text)
        where !LookAlikes.Contains(id.Groups["family"].Value)
        select id.Value;

    private static IEnumerable<string> FilesUnder(string folder) => Directory.GetFiles(folder).Concat(
        Directory.GetDirectories(folder).Where(child => !GeneratedFolders.Contains(Path.GetFileName(child))).SelectMany(FilesUnder));

    // A lock file's hashes are random text, and a NUL near the start marks a binary file, as it does for git.
    private static bool IsSourceText(string file)
    {
        if (Path.GetFileName(file) == "package-lock.json")
            return false;
        using var stream = File.OpenRead(file);
        Span<byte> start = stackalloc byte[8000];
        return !start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].Contains((byte)0);
    }

    [GeneratedRegex(@"^#+ (?<rule>[A-Z]+-K?[0-9]+)\r?$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"\b(?<![0-9A-F]{4}-)(?<family>[A-Z]{2,5})-K?[0-9]+\b")]
    private static partial Regex RuleId();
}
