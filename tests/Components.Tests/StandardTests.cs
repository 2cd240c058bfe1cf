namespace Components.Tests;

/// <summary>All 19 functions of <c>standard</c>, from one C# program, against the same literals on each path and in-process.</summary>
[TestFixture(WasmLinking.Direct, false)]
[TestFixture(WasmLinking.General, false)]
[TestFixture(WasmLinking.Automatic, true)]
public class StandardTests(WasmLinking path, bool inProcess) : PathFixture(path)
{
    private const string Bench = "fake.dev@bench:probes:test.os";
    private const string Peer = "fake.dev@peer:probes:test.os";
    private const string Nobody = "our@nobody:probes:test.os";
    private const string ChildFile = "/probes:test.os/tmp/child.wasm";
    private const string Extras =
        $"inherit=False metadata=métadata blob='blob'/text/plain [{Bench}(\"a\") {Bench}(\"b\")] timeout=00:00:07";

    private Probe _peer;
    private Address _bench;

    protected override NodeOptions Options => base.Options with
    {
        Verbosity = 1,
        ProgramLoader = (file, _) => inProcess && file == ChildFile ? ProcessProgram.FromAssembly(Guests.WorkbenchAssembly) : null,
    };

    [SetUp]
    public void StartWorkbench()
    {
        _peer = Test.AddProbe("peer");
        _bench = inProcess
            ? Test.AddProcess("bench", ProcessProgram.FromAssembly(Guests.WorkbenchAssembly))
            : Run(Guests.Workbench, "bench");
    }

    [Test]
    public async Task Our_gives_the_address() => Assert.That(await AskAsync("our"), Is.EqualTo(Bench));

    [Test]
    public async Task Print_to_terminal_keeps_level_and_text()
    {
        await AskAsync("print 1 żółw🐢");
        Assert.That(Test.Prints, Does.Contain(new Printout(_bench.Process, 1, "żółw🐢")));
    }

    [Test]
    public async Task Receive_gives_every_part_of_a_request()
    {
        var full = Command("describe") with
        {
            Inherit = true,
            Metadata = "",
            Blob = BlobOf("bytes", "a/b"),
            Capabilities = [new Capability(_peer.Address, "{\"é\":1}")],
        };

        Assert.That(await AskAsync(full),
            Is.EqualTo($"request from {Peer} 'describe' inherit=True metadata= blob='bytes'/a/b [{Peer}({{\"é\":1}})] timeout=00:01:00"));
        Assert.That(
            await AskAsync("describe"), Is.EqualTo($"request from {Peer} 'describe' inherit=False metadata=- blob=- [] timeout=00:01:00"));
    }

    [TestCase(0)]
    [TestCase(257)]
    [TestCase(1 << 20)]
    public async Task Send_response_carries_every_part(int size)
    {
        var bytes = new byte[size];
        new Random(size).NextBytes(bytes);
        var own = new Capability(_bench, "1");
        await AskAsync("our");
        Node.Grant(_peer.Address.Process, own);

        var response = await _peer.CallAsync(Command("echo") with { Metadata = "ü", Blob = new Blob(bytes, "a/b"), Capabilities = [own] });

        Assert.That((response.Text, response.Metadata, response.Blob!.Mime, response.Inherit), Is.EqualTo(("echo", "ü", "a/b", false)));
        Assert.That(response.Blob.Bytes.Span.SequenceEqual(bytes));
        Assert.That(response.Capabilities, Is.EqualTo(new[] { own }));
    }

    [Test]
    public async Task An_inheriting_response_carries_the_last_blob()
    {
        var response = await _peer.CallAsync(Command("inherit") with { Blob = BlobOf("kept") });
        Assert.That(response.Inherit);
        Assert.That(response.Blob!.Bytes.ToArray(), Is.EqualTo("kept"u8.ToArray()));
    }

    [Test]
    public async Task Has_get_and_last_blob_follow_MSG_11()
    {
        Assert.That(await AskAsync("blobs"), Is.EqualTo("False - -"));
        Assert.That(await AskAsync(Command("blobs") with { Blob = BlobOf("x", "a/b") }), Is.EqualTo("True 'x'/a/b 'x'/a/b"));
        Assert.That(await AskAsync("blobs"), Is.EqualTo("False - 'x'/a/b"));
        Assert.That(await AskAsync(Command("blobs") with { Blob = BlobOf("") }), Is.EqualTo("True ''/- ''/-"));
    }

    [Test]
    public async Task State_is_set_read_and_cleared()
    {
        Assert.That(await AskAsync("get-state"), Is.EqualTo("none"));
        await AskAsync(Command("set-state") with { Blob = BlobOf("saved") });
        Assert.That(await AskAsync("get-state"), Is.EqualTo("'saved'"));
        await AskAsync(Command("set-state") with { Blob = BlobOf("") });
        Assert.That(await AskAsync("get-state"), Is.EqualTo("''"));
        await AskAsync("clear-state");
        Assert.That(await AskAsync("get-state"), Is.EqualTo("none"));
    }

    [Test]
    public async Task Capabilities_are_saved_listed_and_dropped()
    {
        Capability first = new(_peer.Address, "1"), second = new(_peer.Address, "2");
        var before = await AskAsync("our-capabilities");
        Assert.That(before, Does.Contain($"{Bench}(\"messaging\")"));

        await AskAsync(Command("save-capabilities") with { Capabilities = [first, second] });
        Assert.That(await AskAsync("our-capabilities"), Does.Contain($"{Peer}(1) {Peer}(2)"));
        await AskAsync(Command("drop-capabilities") with { Capabilities = [second, first] });
        Assert.That(await AskAsync("our-capabilities"), Is.EqualTo(before));
    }

    [Test]
    public async Task On_exit_is_set_read_and_applied()
    {
        Assert.That(await AskAsync("get-on-exit"), Is.EqualTo("None"));
        await AskAsync("set-on-exit restart");
        Assert.That(await AskAsync("get-on-exit"), Is.EqualTo("Restart"));
        await AskAsync("set-on-exit none");
        Assert.That(await AskAsync("get-on-exit"), Is.EqualTo("None"));
        await AskAsync($"set-on-exit {Peer}");
        Assert.That(await AskAsync("get-on-exit"), Is.EqualTo($"""
            Requests
            to {Peer} 'one' {Extras} context=-
            to {Peer} 'two' inherit=False metadata=- blob=- [] timeout= context=-
            """));

        await _peer.SendAsync(new Request(_bench, "exit"));

        Assert.That((await _peer.NextRequestAsync()).Text, Is.EqualTo("one"));
        Assert.That((await _peer.NextRequestAsync()).Text, Is.EqualTo("two"));
        Assert.That((await Test.WaitForExitAsync(_bench.Process)).Reason, Is.EqualTo(ProcessExitReason.Returned));
    }

    [TestCase("send-request", "'context of one'")]
    [TestCase("send-and-await", "-")]
    public async Task A_request_and_its_response_keep_every_part(string function, string context)
    {
        var answer = AskAsync(_bench, $"{function} {Peer}");
        var request = await _peer.NextRequestAsync();
        Assert.That((request.Text, request.Metadata, request.Timeout, request.Blob!.Mime),
            Is.EqualTo(("one", "métadata", TimeSpan.FromSeconds(7), "text/plain")));
        Assert.That(request.Blob.Bytes.ToArray(), Is.EqualTo("blob"u8.ToArray()));
        Assert.That(request.Capabilities, Is.EqualTo(new Capability[] { new(_bench, "\"a\""), new(_bench, "\"b\"") }));

        await _peer.RespondAsync(
            request, new Response("yes") { Metadata = "m", Blob = BlobOf("back"), Capabilities = [new(_peer.Address, "3")] });

        Assert.That(
            await answer, Is.EqualTo($"response from {Peer} 'yes' inherit=False metadata=m blob='back'/- [{Peer}(3)] context={context}"));
    }

    [TestCase("send-request", "'context of one'")]
    [TestCase("send-and-await", "-")]
    public async Task A_send_error_returns_the_request(string function, string context) =>
        Assert.That(await AskAsync($"{function} {Nobody}"), Is.EqualTo($"timeout to {Nobody} 'one' {Extras} context={context}"));

    [Test]
    public async Task An_unreachable_node_is_offline() =>
        Assert.That(await AskAsync("send-and-await far.dev@a:b:c"), Is.EqualTo($"offline to far.dev@a:b:c 'one' {Extras} context=-"));

    [Test]
    public async Task Send_requests_sends_each_in_order()
    {
        var answer = AskAsync(_bench, $"send-requests {Peer}");
        foreach (var (text, timeout) in new[] { ("one", TimeSpan.FromSeconds(7)), ("two", TimeSpan.MaxValue) })
        {
            var request = await _peer.NextRequestAsync();
            Assert.That((request.Text, request.Timeout), Is.EqualTo((text, timeout)));
            await _peer.RespondAsync(request, new Response("re " + text));
        }

        Assert.That(await answer, Is.EqualTo($"""
            response from {Peer} 're one' inherit=False metadata=- blob=- [] context='context of one'
            response from {Peer} 're two' inherit=False metadata=- blob=- [] context=-
            """));
    }

    [Test]
    public async Task Spawn_starts_a_child_with_all_that_it_is_given()
    {
        const string Child = "fake.dev@child:probes:test.os";
        await _peer.RunAsync(process => process.Vfs.CreateDrive("tmp").File("child.wasm").WriteAllBytes(Guests.Workbench));

        Assert.That(await AskAsync($"spawn {ChildFile}.absent child {Peer}"), Is.EqualTo("no-file-at-path"));
        Assert.That(await AskAsync($"spawn {ChildFile} child {Peer}"), Is.EqualTo("child:probes:test.os"));
        Assert.That(await AskAsync($"spawn {ChildFile} child {Peer}"), Is.EqualTo("name-taken"));
        Assert.That(await AskAsync($"spawn {ChildFile} - {Peer}"), Does.Match(@"^\d+:probes:test\.os$"));

        var child = Address.Parse(Child);
        Assert.That(Node.GetProcesses()[child.Process].IsPublic);
        Assert.That(await _peer.RunAsync(process => process.GetCapabilities()), Does.Contain(new Capability(child, "\"gift\"")));
        Assert.That(await AskAsync(child, "our-capabilities"),
            Is.EqualTo($"[{Bench}(\"heirloom\") {Bench}(\"messaging\") {Child}(\"messaging\")]"));
        Assert.That(await AskAsync(child, "get-on-exit"), Does.StartWith($"Requests\nto {Peer} 'farewell' "));
    }

    [Test]
    public async Task A_large_blob_that_the_guest_changed_comes_back_changed()
    {
        var bytes = new byte[200_000];
        var response = await _peer.CallAsync(Command("mark") with { Blob = new Blob(bytes) });
        bytes[^1] = 1;
        Assert.That(response.Blob!.Bytes.Span.SequenceEqual(bytes));
    }

    [Test]
    public async Task An_exception_ends_the_process_with_its_message()
    {
        await _peer.SendAsync(Command("nonsense"));
        Assert.That(await FailureAsync(_bench), Does.Contain("InvalidOperationException: Unknown command: nonsense"));
    }

    private Request Command(string text) => new(_bench, text) { Timeout = Minute };

    private Task<string> AskAsync(string command) => AskAsync(Command(command));

    private async Task<string> AskAsync(Request request) => (await _peer.CallAsync(request)).Text;
}
