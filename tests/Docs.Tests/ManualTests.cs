using System.Text.RegularExpressions;
using ProcessLib.TestSupport;

namespace Docs;

public sealed partial class ManualTests
{
    private static IEnumerable<string> Pages =>
    [
        .. Directory.GetFiles(Repository.PathOf(""), "*.md"),
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md"),
        Repository.PathOf("src/package-readme.md"),
    ];

    [Test]
    public void EveryCSharpBlockWasCompiled()
    {
        var blocks = Pages.Sum(page => CSharpFence().Count(File.ReadAllText(page)));
        var samples = typeof(ManualTests).Assembly.GetTypes().Count(type => type.Name == "Sample");
        Assert.That(samples, Is.Positive.And.EqualTo(blocks), "Open each C# block with ```csharp, and build again.");
    }

    [Test]
    public void EveryLinkLeadsToAFileAndAHeadingThatExist()
    {
        var broken =
            from page in Pages.Concat(SpecificationTests.Pages)
            from link in LocalLink().Matches(Code().Replace(File.ReadAllText(page), ""))
            let file = link.Groups["file"].Value is { Length: > 0 } path ? Path.Combine(Path.GetDirectoryName(page)!, path) : page
            where !Path.Exists(file) || (link.Groups["anchor"] is { Success: true } anchor && !Anchors(file).Contains(anchor.Value))
            select $"{Path.GetRelativePath(Repository.Root, page)}: {link.Value}";
        Assert.That(broken, Is.Empty);
    }

    private static IEnumerable<string> Anchors(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select string.Concat(
            line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    [GeneratedRegex(@"```\s*(csharp|cs|c#)\s", RegexOptions.IgnoreCase)]
    private static partial Regex CSharpFence();

    [GeneratedRegex("```.*?```|`[^`\n]*`", RegexOptions.Singleline)]
    private static partial Regex Code();

    [GeneratedRegex(@"\]\((?<file>[^):#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex LocalLink();
}
