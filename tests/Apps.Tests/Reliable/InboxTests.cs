using System.Text;

namespace ProcessLib.Tests;

/// <summary>The receiver's side, with literal requests.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class InboxTests(bool likeHyperdrive) : AppFixture
{
    private Probe _peer = null!;
    private Address _app = null!;

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    private Mail Mail => Node.Client<IMail>(_app).Read();

    [SetUp]
    public void StartBoth() => (_app, _peer) = (Test.AddProcess("app", _ => MailApp.Run()), Test.AddProbe("peer"));

    [Test]
    public async Task A_repeat_gets_the_first_answer_and_is_not_handled_also_after_a_restart()
    {
        Assert.That((await SendAsync("a", 5), await SendAsync("a", 5), await SendAsync("b", 9)), Is.EqualTo(("1", "1", "2")));
        Restart();

        Assert.That(await SendAsync("b", 9), Is.EqualTo("2"));
        Assert.That(await SendAsync("a", 5), Does.StartWith("Refused A later message of this outbox came first."));
        Assert.That(Mail.Heard, Is.EqualTo(["a", "b"]));
        Assert.That(Encoding.UTF8.GetString(Json.Serialize(Mail.Inbox)), Is.EqualTo($$$"""
            [{"source":"{{{_peer.Address}}}","stream":"s","number":9,"response":{"text":"2"}}]
            """));
    }

    [Test]
    public async Task A_sender_that_lost_its_state_and_another_sender_start_afresh()
    {
        await SendAsync("a", 5);

        Assert.That((await SendAsync("b", 5, stream: "t"), await SendAsync("c", 5, from: Test.AddProbe("other"))), Is.EqualTo(("2", "3")));
    }

    [TestCase(null)]
    [TestCase("""{"processlib.stream":"s","processlib.number":1}""")]
    [TestCase("""{"processlib.errors":1,"processlib.stream":"s","processlib.number":1e99}""")]
    [TestCase("processlib.stream")]
    public async Task A_request_without_a_proper_number_is_handled_each_time(string? metadata)
    {
        var request = Ask(_app, """{"Hear":"a"}""") with { Metadata = metadata };

        Assert.That(((await _peer.CallAsync(request)).Text, (await _peer.CallAsync(request)).Text), Is.EqualTo(("1", "2")));
    }

    [Test]
    public async Task A_refusal_is_undone_and_remembered_and_a_failure_is_undone_and_forgotten()
    {
        Assert.That((await SendAsync("rude", 1), await SendAsync("kind", 1)), Is.EqualTo(("Refused Be nice.", "Refused Be nice.")));
        Assert.That((await SendAsync("poison", 2), await SendAsync("food", 2)), Is.EqualTo(("Failed ", "1")));
        Assert.That(Mail.Heard, Is.EqualTo(["food"]));
    }

    [TestCase("think", "1", Description = "It had changed nothing, so it runs again.")]
    [TestCase("linger", "Refused Its handler was cut short after it had saved a change, so it is not run again.")]
    public async Task A_handler_that_awaits_is_not_overlapped_and_a_kill_leaves_its_change_made_once(string text, string outcome)
    {
        await _peer.SendAsync(Stamped(text, 1, "s") with { Timeout = 3600 * Second });
        Assert.That((await SendAsync(text, 1), await SendAsync("next", 2)), Is.EqualTo(("Busy ", "Busy ")));
        Restart();

        await _peer.SendAsync(Stamped(text, 1, "s") with { Timeout = 3600 * Second });
        await Test.AdvanceAsync(MailApp.Slow + Second);

        Assert.That(await SendAsync(text, 1), Is.EqualTo(outcome));
        Assert.That(Mail.Heard, Is.EqualTo([text]));
    }

    [Test]
    public async Task A_read_only_handler_and_one_that_gives_no_response_are_confirmed_and_remembered()
    {
        var calls = 0;
        void Start() => _app = StartApp(
            app =>
            {
                var mail = app.State<Mail>();
                app.UseInbox(() => mail.Value.Inbox);
                app.HandleRaw(_ => ++calls < 0 ? new Response("") : null).ReadOnly();
            },
            "raw");

        Start();
        Assert.That(await SendAsync("a", 1), Is.Empty);
        Node.Kill(_app.Process);
        Start();

        Assert.That((await SendAsync("a", 1), calls), Is.EqualTo(("", 1)));
    }

    [Test]
    public async Task One_node_cannot_fill_it()
    {
        for (var i = 0; i < 40; i++)
            await SendAsync("a", 1, stream: $"s{i}");

        Assert.That(await SendAsync("a", 1, stream: new string('s', 600)), Does.Contain("over 512 characters"));
        Assert.That(Json.Deserialize<List<System.Text.Json.JsonElement>>(Json.Serialize(Mail.Inbox)), Has.Count.EqualTo(32));
        Assert.That(await SendAsync("a", 1, stream: "s39"), Is.EqualTo("40"));
    }

    private Request Stamped(string text, long number, string stream) => Ask(_app, $$"""{"Hear":"{{text}}"}""") with
    {
        Metadata = $$"""{"processlib.errors":1,"processlib.stream":"{{stream}}","processlib.number":{{number}}}""",
    };

    private async Task<string> SendAsync(string text, long number, string stream = "s", Probe? from = null)
    {
        try
        {
            return (await (from ?? _peer).CallAsync(Stamped(text, number, stream))).Text;
        }
        catch (SendException e)
        {
            return $"{e.Reason} {e.Error.Refusal}";
        }
    }

    private void Restart()
    {
        Node.Kill(_app.Process);
        Test.AddProcess("app", _ => MailApp.Run());
    }
}
