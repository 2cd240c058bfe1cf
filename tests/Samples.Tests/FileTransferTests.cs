using System.Text.Json;

namespace ProcessLib.Tests;

/// <summary>The template file-transfer has the same shelf and workers, so the rules TPL-5 to TPL-7 are pinned here.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class FileTransferTests(bool likeHyperdrive)
    : SampleFixture("FileTransfer", "file-transfer", "/files", likeHyperdrive: likeHyperdrive)
{
    private const int MiB = 1 << 20;
    private const string Started = """{"Download":{"Ok":null}}""";
    private const string NoFiles = """{"ListFiles":[]}""";

    [TestCase(0, new[] { 100 })]
    [TestCase((9 * MiB) + 1, new[] { 11, 22, 33, 44, 55, 66, 77, 88, 99, 100 })]
    public async Task A_file_is_uploaded_listed_and_fetched_with_progress(int size, int[] steps)
    {
        var bytes = new byte[size];
        new Random(1).NextBytes(bytes);
        await Bob.UploadAsync("a b.bin", bytes);
        var listing = $$"""{"ListFiles":[{"name":"file-transfer:template.os/files/a b.bin","size":{{size}}}]}""";
        Assert.That(await Alice.User.AskAsync("/files"), Is.EqualTo((200, NoFiles)));
        Assert.That(await Alice.User.AskAsync("/files?node=bob.os"), Is.EqualTo((200, listing)));

        var socket = await FetchAsync("a b.bin", App.At("bob.os"));
        foreach (var step in steps)
            Assert.That(
                await socket.NextTextAsync(),
                Is.EqualTo($$$"""{"kind":"progress","data":{"name":"a b.bin","progress":{{{step}}}}}"""));
        Assert.That(await Alice.User.AskAsync("/files"), Is.EqualTo((200, listing)));
        Assert.That((await Alice.User.GetByteArrayAsync("/file?name=a%20b.bin")).SequenceEqual(bytes));
    }

    [Test]
    public async Task A_file_that_is_fetched_again_replaces_the_one_that_was_listed()
    {
        foreach (var text in new[] { "old", "the new one" })
        {
            await Bob.UploadAsync("f", System.Text.Encoding.UTF8.GetBytes(text));
            var socket = await FetchAsync("f", App.At("bob.os"));
            Assert.That(await socket.NextTextAsync(), Does.Contain("\"progress\":100"));
            Assert.That((await Alice.User.AskAsync("/files")).Text, Does.Contain($"\"size\":{text.Length}}}"));
        }
    }

    [Test]
    public async Task Bad_input_gets_a_status_or_an_error()
    {
        Assert.That((await Alice.User.AskAsync("/files?node=no%20name")).Status, Is.EqualTo(400));
        Assert.That((await Alice.User.AskAsync("/files?node=carol.os")).Status, Is.EqualTo(503));
        Assert.That((await Alice.User.AskAsync("/file?name=../pkg/manifest.json")).Status, Is.EqualTo(404));
        Assert.That((await Alice.User.AskAsync("POST", "/files", "{}")).Status, Is.EqualTo(400));
        Assert.That((await Alice.User.AskAsync("DELETE", "/file?name=../pkg/manifest.json")).Status, Is.EqualTo(404));
        Assert.That((await Alice.User.AskAsync("PUT", "/files", "{}")).Status, Is.EqualTo(405));

        foreach (
            var (name, node, says) in new[]
            {
                ("f", "bob.os", "no such file"),
                ("f", "carol.os", "offline"),
                ("f", "alice.os", "another node"),
                ("..", "bob.os", "no folder"),
            })
        {
            var socket = await FetchAsync(name, App.At(node));
            Assert.That(
                await socket.NextTextAsync(),
                Does.StartWith($$"""{"kind":"error","data":{"name":"{{name}}","error":""").And.Contain(says));
        }

        Assert.That(Files("files"), Is.Empty);
    }

    [Test]
    public async Task Another_node_reaches_nothing_outside_the_drive_and_starts_no_download()
    {
        await Alice.UploadAsync("f", [1]);
        var probe = Bob.Test.AddProbe("stranger");
        foreach (var name in new[] { "../pkg/manifest.json", "..\\pkg\\manifest.json", "/f", "..", "", "f\0", "missing" })
            Assert.That(
                await AskAsync(probe, Download(name, App.At("alice.os"), false)),
                Is.EqualTo("""{"Download":{"Err":"There is no such file."}}"""),
                name);
        Assert.That(await AskAsync(probe, Download("f", App.At("bob.os"), true)), Does.Contain("Only this node"));
        Assert.That(
            (await Alice.Test.CallAsync(App.At("our"), Download("../pkg/f", App.At("bob.os"), true))).Text,
            Does.Contain("no folder"));
    }

    [Test]
    public async Task TPL_5_to_7_it_serves_a_receiver_that_answers_no_chunks()
    {
        await Alice.UploadAsync("f", new byte[(5 * MiB) + 3]);
        var probe = Bob.Test.AddProbe("receiver");
        Assert.That(
            await AskAsync(probe, "\"ListFiles\""),
            Is.EqualTo("""{"ListFiles":[{"name":"file-transfer:template.os/files/f","size":5242883}]}"""));
        Assert.That(await AskAsync(probe, Download("f", App.At("alice.os"), false)), Is.EqualTo(Started));

        var size = await probe.NextRequestAsync();
        Assert.That(size.Text, Is.EqualTo("""{"Size":5242883}"""));
        for (var i = 0; i < 6; i++)
        {
            var (chunk, length) = (await probe.NextRequestAsync(), i < 5 ? MiB : 3);
            Assert.That(
                (chunk.Text, chunk.Blob!.Bytes.Length, chunk.ExpectsResponse),
                Is.EqualTo((Chunk("f", i * MiB, length), length, false)));
        }

        await Alice.Test.WaitForExitAsync(size.Source.Process);
        Assert.That(
            (await Alice.Test.CallAsync(App.At("our"), """{"Progress":{"name":"f","progress":100}}""")).Text,
            Is.EqualTo("\"Progress\""));
    }

    [Test]
    public async Task TPL_6_and_7_it_fetches_from_a_sender_that_waits_for_nothing_and_ignores_the_names_of_chunks()
    {
        var provider = Bob.Test.AddProbe("provider");
        Assert.That((await Alice.Test.CallAsync(App.At("our"), Download("f", provider.Address, true))).Text, Is.EqualTo(Started));
        var worker = await AcceptAsync(provider, size: 3);
        await provider.SendAsync(new Request(worker, Chunk("../pkg/g", 0, 3)) { Blob = new Blob("abc"u8.ToArray()) });

        await Alice.Test.WaitForExitAsync(worker.Process);
        Assert.That(Files("files"), Is.EqualTo(new[] { "f" }));
        Assert.That(await Alice.User.AskAsync("/file?name=f"), Is.EqualTo((200, "abc")));
    }

    [Test]
    public async Task A_sender_stays_four_chunks_ahead_and_gives_up_on_a_silent_receiver()
    {
        await Alice.UploadAsync("f", new byte[12 * MiB]);
        var probe = Bob.Test.AddProbe("receiver");
        await probe.CallAsync(
            new Request(App.At("alice.os"), Download("f", App.At("alice.os"), false)) { Metadata = "\"answers-chunks\"" });
        var sender = (await probe.NextRequestAsync()).Source;
        await probe.RespondAsync(await probe.NextRequestAsync(), new Response("null"));
        for (var i = 1; i <= 4; i++)
            Assert.That((await probe.NextRequestAsync()).Text, Is.EqualTo(Chunk("f", i * MiB, MiB)));

        await Network.AdvanceAsync(TimeSpan.FromMinutes(2));
        await Alice.Test.WaitForExitAsync(sender.Process);

        // Order is kept between two nodes, so any further chunk would come before this response.
        await AskAsync(probe, "\"ListFiles\"");
        await probe.SendAsync(new Request(probe.Address, "no more"));
        Assert.That((await probe.NextRequestAsync()).Text, Is.EqualTo("no more"));
    }

    [Test]
    public async Task Only_eight_files_are_sent_at_once()
    {
        await Alice.UploadAsync("f", [1]);
        var probe = Bob.Test.AddProbe("receiver");
        var ask = new Request(App.At("alice.os"), Download("f", App.At("alice.os"), false)) { Metadata = "\"answers-chunks\"" };
        for (var i = 0; i < 8; i++)
            Assert.That((await probe.CallAsync(ask)).Text, Is.EqualTo(Started));
        Assert.That((await probe.CallAsync(ask)).Text, Does.Contain("Too many"));

        await probe.RunAsync(process =>
        {
            while (true)
            {
                if (process.Receive() is IncomingRequest { ExpectsResponse: true } chunk)
                {
                    chunk.Respond("null");
                    return;
                }
            }
        });
        await Network.WaitUntilIdleAsync();
        Assert.That((await probe.CallAsync(ask)).Text, Is.EqualTo(Started));
    }

    [TestCase("cut", "has sent nothing for 30 s")]
    [TestCase("gap", "does not fit at byte 2")]
    [TestCase("excess", "does not fit at byte 2")]
    public async Task A_transfer_that_breaks_gives_an_error_and_leaves_the_old_file(string fault, string says)
    {
        await Alice.UploadAsync("f", "old"u8.ToArray());
        var provider = Bob.Test.AddProbe("provider");
        var socket = await FetchAsync("f", provider.Address);
        var worker = await AcceptAsync(provider, size: 4);
        await provider.CallAsync(new Request(worker, Chunk("f", 0, 2)) { Blob = new Blob(new byte[2]) });
        Assert.That(await socket.NextTextAsync(), Does.EndWith("\"progress\":50}}"));
        Assert.That(Files("parts"), Has.Length.EqualTo(1));

        var error = socket.NextTextAsync();
        if (fault == "cut")
        {
            Network.Cut(Alice.Test, Bob.Test);
            await Network.AdvanceAsync(TimeSpan.FromMinutes(1));
        }
        else
        {
            var (offset, length) = fault == "gap" ? (3, 1) : (2, 3);
            await provider.SendAsync(new Request(worker, Chunk("f", offset, length)) { Blob = new Blob(new byte[length]) });
        }

        Assert.That(await error, Does.StartWith("""{"kind":"error","data":{"name":"f",""").And.Contain(says));
        Assert.That(await Alice.User.AskAsync("/file?name=f"), Is.EqualTo((200, "old")));
        Assert.That(Files("parts"), Is.Empty);
    }

    [Test]
    public async Task A_restart_in_mid_transfer_leaves_nothing()
    {
        var provider = Bob.Test.AddProbe("provider");
        var socket = await FetchAsync("f", provider.Address);
        await provider.CallAsync(new Request(await AcceptAsync(provider, size: 4), Chunk("f", 0, 2)) { Blob = new Blob(new byte[2]) });
        await socket.DisposeAsync();
        await Alice.Test.DisposeAsync();
        Assert.That(Files("parts"), Has.Length.EqualTo(1));

        Alice = await StartAsync("alice.os");
        Assert.That(Files("parts").Concat(Files("files")), Is.Empty);
    }

    private static string Download(string name, Address target, bool isRequestor) => $$$"""
        {"Download":{"name":{{{JsonSerializer.Serialize(name)}}},"target":{"node":"{{{target.Node}}}","process":{"process_name":"{{{target.Process.Name}}}","package_name":"{{{target.Package.Name}}}","publisher_node":"{{{target.Package.Publisher}}}"}},"is_requestor":{{{(isRequestor ? "true" : "false")}}}}}
        """;

    private static string Chunk(string name, int offset, int length) =>
        $$$"""{"Chunk":{"name":"{{{name}}}","offset":{{{offset}}},"length":{{{length}}}}}""";

    /// <summary>Plays the provider of the file f, up to its first chunk, and gives the worker that asked.</summary>
    private static async Task<Address> AcceptAsync(Probe provider, int size)
    {
        var ask = await provider.NextRequestAsync();
        Assert.That(ask.Text, Is.EqualTo(Download("f", provider.Address, false)));
        Assert.That(ask.Metadata, Is.EqualTo("\"answers-chunks\""));
        await provider.RespondAsync(ask, new Response(Started));
        await provider.SendAsync(new Request(ask.Source, $$"""{"Size":{{size}}}"""));
        return ask.Source;
    }

    private async Task<string> AskAsync(Probe probe, string body) => (await probe.CallAsync(new Request(App.At("alice.os"), body))).Text;

    private async Task<TestSocket> FetchAsync(string name, Address target)
    {
        var socket = await Alice.Test.ConnectWebSocketAsync(App.At("alice.os"));
        await socket.SendAsync($$$"""{"Download":{"name":"{{{name}}}","target":"{{{target}}}"}}""");
        return socket;
    }

    private string[] Files(string drive) =>
        [
            .. new DirectoryInfo(Directory.GetDirectories(Path.Combine(HomeOf("alice.os"), "vfs"), "file-transfer*").Single())
                .GetDirectories(drive)
                .Single()
                .GetFiles()
                .Select(file => file.Name),
        ];
}
