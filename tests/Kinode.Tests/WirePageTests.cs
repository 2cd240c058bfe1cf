using System.Text.RegularExpressions;

namespace ProcessLib.Tests;

/// <summary>Sends the examples of docs/wire.md, which is what the dialects translate into.</summary>
public sealed class WirePageTests : NodeFixture
{
    public static IEnumerable<TestCaseData> Examples() =>
        from section in File.ReadAllText(Repository.PathOf("docs/wire.md")).ReplaceLineEndings("\n").Split("\n## `").Skip(1)
        let lines = section.Split('\n').Where(line => line is ['>' or '<', ..]).ToArray()
        where lines.Length > 0
        let service = section[..section.IndexOf('`')]
        select new TestCaseData(service, lines).SetArgDisplayNames(service.Split(':')[0]);

    [TestCaseSource(nameof(Examples))]
    public async Task A_service_answers_as_the_page_says(string service, string[] lines)
    {
        var app = Test.AddProbe("app:app:pub.os");
        foreach (var pair in lines.Chunk(2))
        {
            var sent = pair[0][2..].Split(" + ");
            var response = await app.CallAsync(Ask(Local(service), sent[0]) with { Blob = sent is [_, var blob] ? BlobOf(blob) : null });
            var shown = $"< {response.Text}{(response.Blob is null ? "" : $" + {TextOf(response.Blob)}")}".TrimEnd();
            Assert.That(shown, Does.Match($"^{Regex.Escape(pair[1]).Replace("…", ".+")}$"), pair[0]);
        }
    }
}
