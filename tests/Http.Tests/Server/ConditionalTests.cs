namespace ProcessLib.Tests;

/// <summary>RFC 9110, sections 13 and 14, for a file that the server keeps and for one that the app reads. TAG is its entity tag.</summary>
[TestFixture(true)]
[TestFixture(false)]
public sealed class ConditionalTests(bool isCached) : AppFixture
{
    private const string Whole = "ui/a.txt";

    private static readonly (string Headers, string Answer)[] Cases =
    [
        ("Range: bytes=0-1", "206 bytes 0-1/8 ui"),
        ("Range: BYTES=3-", "206 bytes 3-7/8 a.txt"),
        ("Range: bytes=-3", "206 bytes 5-7/8 txt"),
        ("Range: bytes=-99", "206 bytes 0-7/8 " + Whole),
        ("Range: bytes=7-99999999999999999999999", "206 bytes 7-7/8 t"),
        ("Range: bytes=20-30, ,0-0", "206 bytes 0-0/8 u"),
        ("Range: bytes=8-", "416 bytes */8 "),
        ("Range: bytes=99999999999999999999999-", "416 bytes */8 "),
        ("Range: bytes=-0", "416 bytes */8 "),
        ("Range: bytes=0-1,4-5", "200  " + Whole),
        ("Range: bytes=3-1", "200  " + Whole),
        ("Range: bytes=a-b", "200  " + Whole),
        ("Range: bytes=-", "200  " + Whole),
        ("Range: bytes=", "200  " + Whole),
        ("Range: lines=0-1", "200  " + Whole),
        ("Range: bytes=0-1|If-Range: TAG", "206 bytes 0-1/8 ui"),
        ("Range: bytes=0-1|If-Range: W/TAG", "200  " + Whole),
        ("Range: bytes=0-1|If-Range: \"old\"", "200  " + Whole),
        ("Range: bytes=0-1|If-Range: Sat, 29 Oct 2044 19:43:31 GMT", "200  " + Whole),
        ("Range: bytes=0-1|If-None-Match: TAG", "304  "),
        ("If-None-Match: W/TAG", "304  "),
        ("If-None-Match: \"a,b\", TAG", "304  "),
        ("If-None-Match: TAG|If-None-Match: \"old\"", "304  "),
        ("If-None-Match: *", "304  "),
        ("If-None-Match: \"a,*,b\"", "200  " + Whole),
        ("If-Match: \"old\", TAG", "200  " + Whole),
        ("If-Match: *", "200  " + Whole),
        ("If-Match: W/TAG", "412  "),
        ("If-Match: \"old\"|If-None-Match: TAG", "412  "),
        ("If-Modified-Since: Sat, 29 Oct 2044 19:43:31 GMT", "200  " + Whole),
    ];

    [Test]
    public async Task Preconditions_and_ranges()
    {
        await Put("ui/index.html", Whole);
        await Start(app => (isCached ? app.ServeUi() : app.ServeUiUncached()).AllowAnonymous());
        var plain = await Raw($"GET {Root}/a.txt");
        var tag = HeaderOf(plain, "ETag");

        using (Assert.EnterMultipleScope())
        {
            Assert.That((tag.Length, HeaderOf(plain, "Accept-Ranges")), Is.EqualTo((26, "bytes")));
            foreach (var (headers, answer) in Cases)
                Assert.That(await Ask("GET", headers), Is.EqualTo(answer), headers);
            Assert.That(await Ask("HEAD", "If-None-Match: TAG"), Is.EqualTo("304  "));
            Assert.That(await Ask("HEAD", "Range: bytes=0-1"), Is.EqualTo("200  "));
            Assert.That(HeaderOf(await Raw($"GET {Root}/a.txt", $"If-None-Match: {tag}\r\n"), "ETag"), Is.EqualTo(tag));
        }

        async Task<string> Ask(string method, string headers)
        {
            var response = await Raw($"{method} {Root}/a.txt", headers.Replace("TAG", tag).Replace("|", "\r\n") + "\r\n");
            return $"{response[9..12]} {HeaderOf(response, "Content-Range")} {response.Split("\r\n\r\n")[1]}";
        }
    }

    private static string HeaderOf(string response, string name) =>
        response.Split($"\r\n{name}: ") is [_, var rest] ? rest.Split("\r\n")[0] : "";
}
