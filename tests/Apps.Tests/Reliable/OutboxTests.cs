using System.Text;
using Microsoft.Extensions.Time.Testing;
using ProcessLib.Reliable;

namespace ProcessLib.Tests;

/// <summary>The sender's side, with a probe as the peer.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class OutboxTests(bool likeHyperdrive) : AppFixture
{
    private const long Now = 1_700_000_000_000;

    private Probe _peer = null!;
    private IMail _app = null!;

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [SetUp]
    public void StartBoth()
    {
        _peer = Test.AddProbe("peer");
        _app = Node.Client<IMail>(Test.AddProcess("app", _ => MailApp.Run(maxBytes: 4096)));
    }

    [Test]
    public async Task The_body_is_the_calls_own_and_the_number_is_in_the_metadata_and_the_state()
    {
        _app.Post(_peer.Address, "hi");

        var request = await _peer.NextRequestAsync();
        var stream = request.Metadata![44..60];
        Assert.That((request.Text, request.Timeout), Is.EqualTo(("""{"Hear":"hi"}""", 30 * Second)));
        Assert.That(request.Metadata, Is.EqualTo($$"""
            {"processlib.errors":1,"processlib.stream":"{{stream}}","processlib.number":1700000000000}
            """));
        Assert.That(Encoding.UTF8.GetString(Json.Serialize(_app.Read().Outbox)), Is.EqualTo($$$"""
            {"stream":"{{{stream}}}","last_number":1700000000000,"pending":[{"number":1700000000000,"target":"{{{_peer.Address}}}","body":{"text":"{\"Hear\":\"hi\"}"}}],"refused":[]}
            """));
    }

    [Test]
    public async Task A_message_is_tried_until_any_answer_comes_and_the_next_waits_for_that()
    {
        Assert.That((_app.Post(_peer.Address, "one"), _app.Post(_peer.Address, "two")), Is.EqualTo((Now, Now + 1)));
        var first = await _peer.NextRequestAsync();

        await Test.AdvanceAsync(31 * Second);
        var again = await _peer.NextRequestAsync();
        Assert.That((again.Text, again.Metadata, _peer.QueuedMessages), Is.EqualTo((first.Text, first.Metadata, 0)));
        await _peer.RunAsync(_ => again.Respond("not JSON"));

        Assert.That((await _peer.NextRequestAsync()).Text, Does.Contain("two"));
        Assert.That(_app.Read().Settled, Is.EqualTo(["not JSON"]));
        Assert.That(_app.Read().Outbox.Pending.Select(message => message.Number), Is.EqualTo([Now + 1]));
    }

    [Test]
    public async Task A_silent_target_holds_up_no_other()
    {
        var other = Test.AddProbe("other");
        Node.Grant(Local("app:probes:test.os").Process, Capability.Messaging(other.Address));

        _app.Post(_peer.Address, "one");
        _app.Post(other.Address, "two");

        Assert.That((await other.NextRequestAsync()).Text, Does.Contain("two"));
    }

    [Test]
    public async Task A_message_of_a_handler_that_throws_never_leaves()
    {
        Assert.Throws<SendException>(() => _app.Post(_peer.Address, "regret"));
        await Test.AdvanceAsync(60 * Second);

        Assert.That((_peer.QueuedMessages, _app.Read().Outbox.Pending.Count, _app.Read().Sent.Count), Is.EqualTo((0, 0, 0)));
    }

    [Test]
    public async Task A_message_that_is_taken_back_is_not_tried_again()
    {
        var number = _app.Post(_peer.Address, "one");
        _app.Post(_peer.Address, "two");
        await _peer.NextRequestAsync();

        Assert.That((_app.Withdraw(number), _app.Withdraw(number)), Is.EqualTo((true, false)));
        await Test.AdvanceAsync(31 * Second);

        Assert.That((await _peer.NextRequestAsync()).Text, Does.Contain("two"));
        Assert.That(_app.Read().Settled, Is.Empty);
    }

    [Test]
    public async Task Work_that_throws_on_an_answer_is_undone_and_the_message_is_not_sent_again()
    {
        _app.Post(_peer.Address, "upset");
        var request = await _peer.NextRequestAsync();
        await _peer.RunAsync(_ => request.Respond("1"));
        await Test.AdvanceAsync(60 * Second);

        Assert.That((_peer.QueuedMessages, _app.Read().Outbox.Pending.Count, _app.Read().Settled.Count), Is.EqualTo((0, 0, 0)));
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contains("The work of OnSettled failed"));
    }

    [Test]
    public void It_is_bounded_for_each_target_and_in_all_and_a_refused_send_changes_nothing()
    {
        var text = new string('x', 800);
        string? Post(string node, string text) =>
            Assert.Catch<SendException>(() => _app.Post(_peer.Address.Process.At(node), text))!.Error.Refusal;

        Assert.That(Post("a.os", text + text), Does.Contain("too large").And.Contain("1024 bytes"));
        foreach (var node in "abcd")
            _app.Post(_peer.Address.Process.At($"{node}.os"), text);

        Assert.That(Post("a.os", text), Does.StartWith("Too many messages are waiting for a.os."));
        Assert.That(Post("e.os", text), Does.StartWith("Too many messages are waiting for other nodes."));
        Assert.That((_app.Read().Sent.Count, _app.Read().Outbox.Pending.Count), Is.EqualTo((4, 4)));
    }

    [Test]
    public async Task A_request_keeps_its_bytes_metadata_and_timeout_through_a_restart_and_one_that_could_not_is_refused()
    {
        var request = new Request(Address.Parse("our@peer:probes:test.os"), new byte[] { 0xff, 0 })
        {
            Metadata = """{"a":1} """,
            Timeout = 9 * Second,
        };
        Request[] unfit =
        [
            request with { Blob = BlobOf("b") }, request with { Inherit = true }, request with { Context = new byte[1] },
            request with { Metadata = "[]" }, request with { Capabilities = [Capability.Messaging(_peer.Address)] },
            request with { Metadata = """{"processlib.stream":"s","processlib.number":1}""" },
        ];
        List<Exception?> errors = [];
        Address Start(bool sends) => StartApp(
            app =>
            {
                var outbox = app.State<Outbox>();
                var sender = app.UseOutbox(() => outbox.Value);
                if (!sends)
                    return;
                app.OnStart(() =>
                {
                    errors.AddRange(unfit.Select(each => Assert.Catch(() => sender.Send(each))));
                    errors.Add(Assert.Catch(() => sender.Send<IMail>(_peer.Address, _ => { })));
                    sender.Send(request);
                });
            },
            "raw");

        var raw = Start(sends: true);
        await _peer.NextRequestAsync();
        Node.Kill(raw.Process);
        Start(sends: false);

        var again = await _peer.NextRequestAsync();
        Assert.That((Convert.ToHexString(again.Body.Span), again.Timeout), Is.EqualTo(("FF00", 9 * Second)));
        Assert.That(again.Metadata, Does.StartWith("""{"a":1,"processlib.errors":1,"processlib.stream":"""));
        Assert.That(errors, Has.Count.EqualTo(7).And.All.TypeOf<ArgumentException>());
    }

    protected override FakeTimeProvider NewClock() => new(DateTimeOffset.FromUnixTimeMilliseconds(Now));
}
