namespace ProcessLib.Tests;

/// <summary>The MSG rules, through the raw interface, so that the SDK's own care does not hide the kernel's.</summary>
public sealed class MessagingTests : NodeFixture
{
    private Probe _a = null!, _b = null!, _c = null!;

    [SetUp]
    public void AddProbes() => (_a, _b, _c) = (Test.AddProbe("a"), Test.AddProbe("b"), Test.AddProbe("c"));

    [Test]
    public async Task A_request_arrives_unchanged_and_its_context_stays_home()
    {
        var request = new Request(_b.Address.Process.At("our"), "hi")
        {
            TimeoutSeconds = ulong.MaxValue,
            Metadata = "{not json",
            Blob = BlobOf("x", "a/b"),
            Context = "note"u8.ToArray(),
        };
        await Send(_a, request);
        var got = (IncomingRequest)await Receive(_b);
        Assert.That(
            (got.Source, got.Text, got.TimeoutSeconds, got.Metadata, got.Blob!.Mime),
            Is.EqualTo((_a.Address, "hi", ulong.MaxValue, "{not json", "a/b")));

        await Respond(_b, "ho");
        var response = (IncomingResponse)await Receive(_a);
        Assert.That((response.Source, response.Text), Is.EqualTo((_b.Address, "ho")));
        Assert.That(response.Context!.Value.ToArray(), Is.EqualTo("note"u8.ToArray()));
    }

    [Test]
    public async Task An_in_process_sender_may_reuse_its_buffer()
    {
        var buffer = "one"u8.ToArray();
        await Send(_a, new Request(_b.Address, buffer) { Blob = new Blob(buffer) });
        buffer[0] = (byte)'x';
        var got = (IncomingRequest)await Receive(_b);
        Assert.That((got.Text, TextOf(got.Blob)), Is.EqualTo(("one", "one")));
    }

    [Test]
    public async Task Responding_with_no_prompt_is_reported()
    {
        await Respond(_a, "to whom?");
        Assert.That((await Test.WaitForPrintAsync("no request to answer")).Verbosity, Is.Zero);
    }

    [Test]
    public async Task A_timeout_returns_the_request_as_written_and_a_late_response_is_dropped()
    {
        var target = _b.Address.Process.At("our");
        await Send(_a, Ask(target, "q") with { Blob = BlobOf("data"), Context = "note"u8.ToArray() });
        Test.Clock.Advance(TimeSpan.FromMilliseconds(4999));
        Assert.That(_a.QueuedMessages, Is.Zero);
        Test.Clock.Advance(TimeSpan.FromMilliseconds(1));
        var error = (SendError)await Receive(_a);
        Assert.That(
            (error.Kind, error.Request.Target, TextOf(error.Request.Blob), error.Request.Context!.Value.Length),
            Is.EqualTo((SendErrorKind.Timeout, target, "data", 4)));

        await Receive(_b);
        await Respond(_b, "late");
        Assert.That(_a.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task Timeouts_fire_in_order_of_deadline_around_answered_requests()
    {
        var random = new Random(7);
        var seconds = Enumerable.Range(1, 200).OrderBy(_ => random.Next()).ToArray();
        foreach (var s in seconds)
            await Send(_a, Ask(_b.Address, s.ToString(), s));
        foreach (var s in seconds)
        {
            await Receive(_b);
            if (s % 3 != 0)
                continue;
            await Respond(_b, "");
            await Receive(_a);
        }

        Test.Clock.Advance(200 * Second);
        foreach (var s in Enumerable.Range(1, 200).Where(s => s % 3 != 0))
            Assert.That(((SendError)await Receive(_a)).Request.Timeout, Is.EqualTo(s * Second));
        Assert.That(_a.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task Each_pending_request_gets_one_outcome_even_with_a_shared_id()
    {
        await Send(_a, Ask(_b.Address, "q"));
        await Receive(_b);
        await Send(_b, Ask(_c.Address, "1") with { Inherit = true, Context = new byte[] { 1 } });
        await Send(_b, Ask(_c.Address, "2") with { Inherit = true, Context = new byte[] { 2 } });
        await Receive(_c);
        for (var i = 0; i < 3; i++)
            await Respond(_c, "r");

        Assert.That(_b.QueuedMessages, Is.EqualTo(2));
        Assert.That(((IncomingResponse)await Receive(_b)).Context!.Value.Span[0], Is.EqualTo(1));
        Assert.That(((IncomingResponse)await Receive(_b)).Context!.Value.Span[0], Is.EqualTo(2));
    }

    [TestCase("our@nobody:x:y", SendErrorKind.Timeout)]
    [TestCase("other.os@a:b:c", SendErrorKind.Offline)]
    public async Task An_unreachable_target_fails_at_once_but_only_if_a_response_is_expected(string target, SendErrorKind kind)
    {
        await Send(_a, new Request(Address.Parse(target), "one-way"));
        Assert.That(_a.QueuedMessages, Is.Zero);
        await Send(_a, Ask(Address.Parse(target), "q"));
        Assert.That(((SendError)await Receive(_a)).Kind, Is.EqualTo(kind));
    }

    [Test]
    public async Task The_blob_flag_follows_the_latest_message_and_state_calls_keep_it()
    {
        Task<(bool, string?, string?)> Blobs() =>
            _b.RunAsync(p => (p.Standard.HasBlob(), TextOf(p.Standard.GetBlob()), TextOf(p.Standard.LastBlob())));
        await Send(_a, new Request(_b.Address, "") { Blob = BlobOf("x") });
        await Send(_a, new Request(_b.Address, ""));
        await Receive(_b);
        await _b.RunAsync(p => p.SetStateBytes("s"u8.ToArray()));
        Assert.That(await Blobs(), Is.EqualTo((true, "x", "x")));
        await Receive(_b);
        Assert.That(await Blobs(), Is.EqualTo((false, (string?)null, "x")));
    }

    [TestCase("our@self:probes:test.os", 5, "cannot target the caller")]
    [TestCase("our@a:probes:test.os", null, "expects a response")]
    public async Task An_await_that_could_never_end_fails_the_process(string target, int? seconds, string cause)
    {
        var self = Test.AddProcess(
            "self",
            p => p.Standard.SendAndAwaitResponse(new Request(Address.Parse(target), "") { Timeout = seconds * Second }));
        Assert.That((await Test.WaitForExitAsync(self.Process)).Error, Does.Contain(cause));
    }

    private static Task Send(Probe probe, Request request) => probe.RunAsync(p => p.Standard.SendRequest(request));

    private static Task Respond(Probe probe, string body) => probe.RunAsync(p => p.Standard.SendResponse(new Response(body)));

    private static Task<Message> Receive(Probe probe) => probe.RunAsync(p => p.Standard.Receive());
}
