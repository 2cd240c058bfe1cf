using System.Text;

namespace ProcessLib.Tests;

/// <summary>The imitation has Hyperdrive's quirks, as a process sees them through the raw interface.</summary>
public sealed class ImitationTests : AppFixture
{
    protected override bool IsLikeHyperdrive => true;

    [Test]
    public async Task An_Ethereum_update_takes_the_prompt_and_an_outcome_brings_back_the_one_that_it_was_sent_under()
    {
        await Reboot(new() { DisabledServices = ["eth:distro:sys"] });
        var (app, caller, eth) = (Test.AddProbe("app"), Test.AddProbe("caller"), Test.AddProbe("eth:distro:sys"));
        var timer = Ask(Local("timer:distro:sys"), """{"SetTimer":0}""");
        await caller.SendAsync(Ask(app.Address, "ask"));
        await eth.SendAsync(new Request(app.Address, "update"));
        var contexts = await app.RunAsync(process =>
        {
            var host = process.Standard;
            host.Receive();
            host.SendRequest(Ask(timer.Target, """{"SetTimer":1000}"""));
            host.Receive();
            host.SendResponse(new Response("lost"));
            host.SendRequests([timer with { Context = "mine"u8.ToArray() }, timer]);
            var (first, second) = ((IncomingResponse)host.Receive(), (IncomingResponse)host.Receive());
            host.SendResponse(new Response("lost too"));
            return (Encoding.UTF8.GetString(first.Context!.Value.Span), second.Context.HasValue);
        });
        await Test.AdvanceAsync(Second);
        await app.RunAsync(process =>
        {
            process.Standard.Receive();
            process.Standard.SendResponse(new Response("found"));
        });

        Assert.That((contexts, (await caller.NextResponseAsync()).Text), Is.EqualTo((("mine", false), "found")));
        Assert.That(Test.Prints.Count(print => print.Text.Contains("is lost, as on Hyperdrive")), Is.EqualTo(2));
    }

    [Test]
    public async Task A_restart_that_was_set_late_fails_the_test_when_the_process_ends()
    {
        Test.AddProcess("fine", process => { process.OnExit = OnExit.Restart; }, fine => fine with { OnExit = OnExit.Restart });
        Test.AddProcess("undone", process => { (process.OnExit, process.OnExit) = (OnExit.Restart, OnExit.None); });
        await Test.WaitUntilIdleAsync();
        Test.AddProcess("late", process => { process.OnExit = OnExit.Restart; });

        Assert.That(Test.WaitUntilIdleAsync, Throws.InvalidOperationException.With.Message.StartWith("Hyperdrive would abort: late:"));
    }

    [Test]
    public async Task A_failure_that_no_wait_has_met_is_thrown_by_disposal_and_options_serve_many_nodes()
    {
        var (network, options) = (new TestNetwork(), new NodeOptions().LikeHyperdrive());
        var (alice, bob) = (await network.StartNodeAsync("alice.os", options), await network.StartNodeAsync("bob.os", options));
        var ended = new TaskCompletionSource();
        bob.Node.ProcessExited += _ => ended.TrySetResult();
        bob.AddProcess("late", process => { process.OnExit = OnExit.Restart; });
        await ended.Task;
        await alice.WaitUntilIdleAsync();

        Assert.That(async () => await network.DisposeAsync(), Throws.InvalidOperationException.With.Message.Contain("would abort"));
    }

    [TestCase(100, true, 2, false)]
    [TestCase(101, false, 0, false)]
    [TestCase(101, true, 0, true)]
    [TestCase(101, false, 1, true)]
    public async Task A_full_mailbox_fails_the_test_if_the_router_would_stay_at_it(int count, bool asksRouter, int seconds, bool stalls)
    {
        using var isBusy = new SemaphoreSlim(0);
        using var mayGoOn = new SemaphoreSlim(0);
        var app = Test.AddProcess("app", process =>
        {
            isBusy.Release();
            mayGoOn.Wait();
            if (asksRouter)
                process.GetCapabilities();
            process.Receive();
        });
        await isBusy.WaitAsync();
        for (var i = 0; i < count; i++)
            await TellAsync(app, "");
        Test.Clock.Advance(seconds * Second);
        mayGoOn.Release();

        Assert.That(
            () => Test.WaitForExitAsync(app.Process),
            stalls ? Throws.InvalidOperationException.With.Message.StartWith("Hyperdrive would stall: 101 messages") : Throws.Nothing);
    }

    [Test]
    public async Task A_read_of_the_state_times_out_on_request_and_finds_none()
    {
        var reads = 0;
        await Reboot(new NodeOptions().LikeHyperdrive(stateTimesOut: _ => ++reads == 1));
        var probe = Test.AddProbe("app");
        await probe.RunAsync(process => process.Standard.SetState("kept"u8.ToArray()));
        var read = probe.RunAsync(process => (process.Standard.GetState(), process.Standard.GetState()?.Length));
        await Test.AdvanceAsync(4.9 * Second);
        Assert.That(reads, Is.EqualTo(1));
        await Test.AdvanceAsync(0.1 * Second);

        Assert.That(await read, Is.EqualTo(((byte[]?)null, (int?)4)));
    }

    [Test]
    public async Task On_a_real_clock_a_timer_is_neither_called_back_nor_echoed()
    {
        await using var test = await TestNode.StartAsync(TimeProvider.System, new NodeOptions().LikeHyperdrive());
        var probe = test.AddProbe("app");
        Request Timer(int delay) => Ask(Local("timer:distro:sys"), $$"""{"SetTimer":{{delay}}}""", 900) with { Metadata = "\"carrier:1\"" };
        await probe.SendAsync(Timer(600_000));

        Assert.That(((await probe.CallAsync(Timer(0))).Metadata, probe.QueuedMessages), Is.EqualTo(((string?)null, 0)));
    }

    [Test]
    public async Task Saving_the_state_clears_the_blob_flag()
    {
        var probe = Test.AddProbe("app");
        await Node.SendAsync(new Request(probe.Address, "") { Blob = BlobOf("blob") });
        await probe.NextAsync();
        await probe.RunAsync(process => process.SetStateBytes(default));

        Assert.That(
            await probe.RunAsync(process => (process.Standard.HasBlob(), TextOf(process.Standard.LastBlob()))),
            Is.EqualTo((false, "blob")));
    }

    [Test]
    public async Task A_Kinode_program_does_not_run()
    {
        var old = Test.AddProcess("old", ProcessProgram.InProcess(_ => { }).WithDialect(Dialect.Kinode1));
        Assert.That((await Test.WaitForExitAsync(old.Process)).Error, Does.Contain("Hyperdrive cannot run a Kinode package"));
    }

    [Test]
    public void A_plain_node_refuses_the_switch() => Assert.That(
        () => Node.StartAsync(new NodeOptions().LikeHyperdrive()),
        Throws.TypeOf<NodeStartException>().With.Message.Contain("TestNode"));
}
