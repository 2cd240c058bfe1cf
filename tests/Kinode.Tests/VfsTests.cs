using System.IO.Compression;

namespace ProcessLib.Tests;

public sealed class VfsTests : DialectFixture
{
    private const string File = "/my_app:test.os/data/a";

    [Test]
    public async Task Seeks_and_exact_reads_have_the_old_shapes([Values(Dialect.Kinode09, Dialect.Kinode07)] Dialect dialect)
    {
        var old = await WithFile(dialect, "0123456789");

        Assert.That(await Do(old, """{"Seek":{"seek_from":{"Start":3}}}"""), Is.EqualTo("""{"SeekFrom":3}"""));
        var read = await old.CallAsync(Request("""{"ReadExact":4}"""));
        Assert.That((read.Text, TextOf(read.Blob)), Is.EqualTo(("\"Read\"", "3456")));
        Assert.That(await Do(old, """{"Seek":{"seek_from":{"End":-1}}}"""), Is.EqualTo("""{"SeekFrom":9}"""));
        Assert.That(
            await Do(old, "\"ReadDir\"", "/my_app:test.os/data"),
            Is.EqualTo("""{"ReadDir":[{"path":"my_app:test.os/data/a","file_type":"File"}]}"""));
    }

    [TestCase("\"Read\"", "Read")]
    [TestCase("""{"OpenFile":{"create":true}}""", "OpenFile { create: true }")]
    [TestCase("""{"ReadExact":5}""", "ReadExact(5)")]
    [TestCase("""{"Seek":{"seek_from":{"Current":-2}}}""", "Seek { seek_from: Current(-2) }")]
    [TestCase("""{"Rename":{"new_path":"/b:c/d/é"}}""", """Rename { new_path: \"/b:c/d/é\" }""")]
    public async Task A_missing_capability_quotes_the_action_and_the_path(string action, string quoted) =>
        Assert.That(
            await Do(Old(), action, "b:c/d/./e"),
            Is.EqualTo("""{"Err":{"NoCap":{"action":""" + $"\"{quoted}\"" + ""","path":"b:c/d/./e"}}}"""));

    [TestCase("\"Nope\"", File, """^{"Err":{"BadJson":{"error":"[^"]+"}}}$""")]
    [TestCase("""{"ReadExact":"five"}""", File, """^{"Err":{"BadJson":""")]
    [TestCase("""{"Seek":{"seek_from":1,"seek_from":2}}""", File, """^{"Err":{"BadJson":""")]
    [TestCase("{", File, """^{"Err":{"BadJson":""")]
    [TestCase("\"Write\"", File, """^{"Err":{"BadRequest":{"error":"Write needs a blob"}}}$""")]
    [TestCase("\"Read\"", "/../x/y", """^{"Err":{"BadRequest":{"error":"[^"]+"}}}$""")]
    [TestCase("""{"ReadExact":1}""", "/nocolon/x", """^{"Err":{"ParseError":{"error":"[^"]+","path":"/nocolon/x"}}}$""")]
    [TestCase("""{"CopyFile":{"new_path":"/x"}}""", File, """^{"Err":{"ParseError":{"error":"[^"]+","path":"/x"}}}$""")]
    [TestCase("\"ReadDir\"", "/my_app:test.os", """^{"Err":{"ParseError":""")]
    [TestCase("\"ReadDir\"", "/", """^{"Err":{"NoCap":{"action":"ReadDir","path":"/"}}}$""")]
    [TestCase("\"Read\"", File, """^{"Err":{"IOError":{"error":"[^"]+","path":""}}}$""")]
    [TestCase("\"Metadata\"", File, """^{"Err":{"IOError":{"error":"[^"]+","path":"/my_app:test.os/data/a"}}}$""")]
    public async Task Errors_have_the_old_names(string action, string path, string pattern) =>
        Assert.That(await Do(Old(), action, path), Does.Match(pattern));

    [TestCase(7, """^{"SeekFrom":3}$""")]
    [TestCase(8, """^{"Err":{"BadJson":""")]
    public async Task A_body_over_8_MiB_is_not_translated(int mebibytes, string pattern)
    {
        var old = await WithFile(Dialect.Kinode09, "0123456789");
        Assert.That(await Do(old, """{"Seek":{"seek_from":{"Start":3}}}""" + new string(' ', mebibytes << 20)), Does.Match(pattern));
    }

    [Test]
    public async Task Each_of_several_outstanding_requests_is_quoted_in_its_own_error()
    {
        var old = Old();
        await old.RunAsync(process => process.Send([Request("\"Read\"", "/b:c/d/1"), Request("\"Len\"", "/b:c/d/2")]));

        Assert.That((await old.NextResponseAsync()).Text, Is.EqualTo("""{"Err":{"NoCap":{"action":"Read","path":"/b:c/d/1"}}}"""));
        Assert.That((await old.NextResponseAsync()).Text, Is.EqualTo("""{"Err":{"NoCap":{"action":"Len","path":"/b:c/d/2"}}}"""));
    }

    [Test]
    public async Task A_request_that_is_passed_on_is_answered_in_the_first_askers_dialect()
    {
        var old = await WithFile(Dialect.Kinode09, "0123");
        foreach (
            var (asker, answer) in new[]
            {
                (Test.AddProbe("current"), """{"SeekFrom":{"new_offset":2}}"""),
                (Old(id: "older"), """{"SeekFrom":2}"""),
            })
        {
            var call = asker.CallAsync(Ask(old.Address, "seek"));
            await old.NextRequestAsync();
            await old.SendAsync(Request("""{"Seek":{"seek_from":{"Start":2}}}""") with { Timeout = null, Inherit = true });
            Assert.That((await call).Text, Is.EqualTo(answer));
        }
    }

    // The hashes of "abc".
    [TestCase(Dialect.Kinode09, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")]
    [TestCase(Dialect.Kinode07, "6437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85")]
    public async Task The_hash_was_BLAKE3_in_07(Dialect dialect, string hash)
    {
        var old = await WithFile(dialect, "abc");
        var (response, stored) = await old.RunAsync(process => (process.Call(Request("\"Hash\"")), process.Standard.GetBlob()));

        Assert.That(response.Text, Is.EqualTo($$"""{"Hash":[{{string.Join(',', Convert.FromHexString(hash))}}]}"""));
        Assert.That((response.Blob, stored), Is.EqualTo((default(Blob), default(Blob))));
        Assert.That(
            await old.RunAsync(process => (process.Call(Request("\"Read\"")), TextOf(process.Standard.GetBlob())).Item2),
            Is.EqualTo("abc"));
    }

    [Test]
    public async Task A_file_that_was_read_for_its_hash_is_not_inherited()
    {
        var (old, asker) = (await WithFile(Dialect.Kinode07, "secret"), Test.AddProbe("asker"));
        await asker.SendAsync(Ask(old.Address, "hash it"));
        await old.RunAsync(process =>
        {
            process.Standard.Receive();
            process.Standard.SendAndAwaitResponse(Request("\"Hash\""));
            process.Standard.SendResponse(new Response("done") { Inherit = true });
            process.Standard.SendRequest(new Request(asker.Address, "and") { Inherit = true });
        });

        Assert.That(
            (TextOf((await asker.NextResponseAsync()).Blob), TextOf((await asker.NextRequestAsync()).Blob)),
            Is.EqualTo((default(string), "")));
    }

    [TestCase(Dialect.Kinode09, null, "\"Ok\"")]
    [TestCase(Dialect.Kinode07, "application/zip", "\"Ok\"")]
    [TestCase(Dialect.Kinode07, null, """{"Err":{"BadRequest":{"error":"the blob of AddZip needs the mime application/zip"}}}""")]
    public async Task An_archive_needed_its_mime_in_07(Dialect dialect, string? mime, string answer)
    {
        using var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create, leaveOpen: true))
            archive.CreateEntry("a");
        var old = Old(dialect);

        Assert.That(await Do(old, "\"AddZip\"", "/my_app:test.os/data", new Blob(zip.ToArray(), mime)), Is.EqualTo(answer));
        Assert.That(await Do(old, "\"Len\"") == """{"Len":0}""", Is.EqualTo(answer == "\"Ok\""));
    }

    [Test]
    public async Task A_drives_capabilities_are_compact_and_sorted_in_07_and_can_be_shared()
    {
        var (old, current) = (await WithFile(Dialect.Kinode07, "abc"), Test.AddProbe("current"));
        const string Read = """{"drive":"/my_app:test.os/data","kind":"read"}""";
        Assert.That(Spell(await StoreOf(old), "vfs"), Is.EqualTo(new[] { Read, """{"drive":"/my_app:test.os/data","kind":"write"}""" }));

        await old.SendAsync(new Request(current.Address, "") { Capabilities = [new(Service("vfs"), Read)] });
        await current.RunAsync(process => process.SaveCapabilities(((IncomingRequest)process.Receive()).Capabilities));
        Assert.That(await Do(current, "\"Len\""), Is.EqualTo("""{"Len":3}"""));
    }

    private async Task<Probe> WithFile(Dialect dialect, string text)
    {
        var old = Old(dialect);
        Assert.That((await Do(old, "\"CreateDrive\""), await Do(old, "\"Write\"", File, BlobOf(text))), Is.EqualTo(("\"Ok\"", "\"Ok\"")));
        return old;
    }

    private Request Request(string action, string path = File) => Ask(Service("vfs"), $$"""{"path":"{{path}}","action":{{action}}}""");

    private async Task<string> Do(Probe probe, string action, string path = File, Blob? blob = null) =>
        (await probe.CallAsync(Request(action, path) with { Blob = blob })).Text;
}
