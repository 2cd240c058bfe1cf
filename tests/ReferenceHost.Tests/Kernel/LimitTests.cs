namespace ProcessLib.Tests;

public sealed class LimitTests : NodeFixture
{
    private static readonly string Kilobyte = new('x', 1024);

    protected override NodeOptions Options => new()
    {
        DisabledPackages = NodeOptions.BuiltInPackages,
        Limits = new NodeLimits
        {
            MaxMailboxBytes = 4096,
            MaxMessageBytes = 65536,
            MaxPendingRequests = 50,
            MaxPendingBytes = 200_000,
            MaxProcesses = 5,
            MaxTimers = 3,
        },
    };

    [Test]
    public async Task A_full_mailbox_slows_only_its_senders_and_loses_nothing()
    {
        var (slow, other) = (Test.AddProbe("slow"), Test.AddProbe("other"));
        Test.AddProcess("flood", p =>
        {
            for (var i = 0; i < 100; i++)
                p.Send(new Request(slow.Address, i + Kilobyte));
        });
        var call = Test.CallAsync(other.Address, "still there?");
        await other.RespondAsync(await other.NextRequestAsync(), new Response("yes"));
        Assert.That((await call).Text, Is.EqualTo("yes"));

        for (var i = 0; i < 100; i++)
        {
            Assert.That(slow.QueuedMessages, Is.LessThanOrEqualTo(4));
            Assert.That((await slow.NextRequestAsync()).Text, Is.EqualTo(i + Kilobyte));
        }
    }

    [Test]
    public async Task A_wait_for_room_becomes_a_logged_refusal()
    {
        var full = Test.AddProbe("full");
        await Node.SendAsync(new Request(full.Address, new byte[5000]));
        var call = Node.CallAsync(Ask(full.Address, "more", seconds: 60));
        Test.Clock.Advance(10 * Second);

        Assert.ThrowsAsync<SendException>(() => call.WaitAsync(Test.Patience));
        await Test.WaitForPrintAsync("MaxMailboxBytes");
        Assert.That(full.QueuedMessages, Is.EqualTo(1));
    }

    [Test]
    public async Task A_full_mailbox_still_admits_a_response()
    {
        var (asker, server) = (Test.AddProbe("asker"), Test.AddProbe("server"));
        await asker.SendAsync(Ask(server.Address, "q"));
        await Node.SendAsync(new Request(asker.Address, new byte[5000]));
        await server.RespondAsync(await server.NextRequestAsync(), new Response("r"));
        Assert.That(asker.QueuedMessages, Is.EqualTo(2));
    }

    [Test]
    public async Task An_oversized_message_is_refused()
    {
        var (a, b) = (Test.AddProbe("a"), Test.AddProbe("b"));
        await a.SendAsync(Ask(b.Address, "") with { Blob = new Blob(new byte[70_000]) });
        Assert.That((await a.NextErrorAsync()).ToString(), Does.EndWith("bytes exceed MaxMessageBytes. Send the data in pieces."));
        await Test.WaitForPrintAsync("MaxMessageBytes");
        Assert.That(b.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task A_response_over_the_limit_ends_its_callers_wait_with_the_limits_name()
    {
        var server = Test.AddProbe("server");
        var call = Test.CallAsync(server.Address, "");

        await server.RespondAsync(await server.NextRequestAsync(), new Response(new byte[70_000]));

        Assert.That(Assert.ThrowsAsync<SendException>(() => call)!.Message, Does.Contain("its response was refused").And.Contain("MaxMessageBytes"));
    }

    [Test]
    public async Task A_long_address_counts_toward_a_messages_size()
    {
        var asker = Test.AddProbe("asker");
        await asker.SendAsync(Ask(Local(new string('x', 40_000) + ":y:z"), ""));
        await asker.NextErrorAsync();
        await Test.WaitForPrintAsync("MaxMessageBytes");
    }

    [Test]
    public async Task Unread_responses_past_the_limit_become_send_errors()
    {
        var (asker, server) = (Test.AddProbe("asker"), Test.AddProbe("server"));
        for (var i = 0; i < 4; i++)
        {
            await asker.SendAsync(Ask(server.Address, "q"));
            await server.RespondAsync(await server.NextRequestAsync(), new Response(new byte[60_000]));
        }

        for (var i = 0; i < 3; i++)
            await asker.NextResponseAsync();
        Assert.That((await asker.NextErrorAsync()).Kind, Is.EqualTo(SendErrorKind.Timeout));
    }

    [Test]
    public async Task A_process_that_only_ever_asks_is_ended()
    {
        var greedy = Test.AddProcess("greedy", p =>
        {
            while (true)
                p.Send(Ask(Local("nobody:x:y"), ""));
        });
        Assert.That((await Test.WaitForExitAsync(greedy.Process)).Error, Does.Contain("MaxPendingRequests"));
    }

    [Test]
    public async Task Timers_past_the_limit_are_refused_at_once()
    {
        var probe = Test.AddProbe("a");
        for (var i = 0; i < 4; i++)
            await probe.RunAsync(p => p.SetTimer(Second));
        await probe.NextErrorAsync();
        Assert.That(probe.QueuedMessages, Is.Zero);
    }

    [Test]
    public void Processes_past_the_limit_are_refused_until_one_ends()
    {
        var probes = Enumerable.Range(0, 5).Select(i => Test.AddProbe($"p{i}")).ToList();
        Assert.That(() => Test.AddProbe("extra"), Throws.InvalidOperationException.With.Message.Contains("MaxProcesses"));
        Node.Kill(probes[0].Address.Process);
        Assert.That(() => Test.AddProbe("extra"), Throws.Nothing);
    }
}
