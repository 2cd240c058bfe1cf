namespace ProcessLib.Tests;

/// <summary>The clock stands still unless a test moves it, so a failure that comes at all has come at once.</summary>
public sealed class ReasonTests : NodeFixture
{
    protected override NodeOptions Options => new() { Limits = new() { MaxMessageBytes = 4096, MaxMailboxBytes = 1 << 20, MaxTimers = 1 } };

    [Test]
    public async Task Each_refusal_has_its_reason_and_claims_no_wait()
    {
        var (bare, closed) = (Test.AddProbe("bare", Bare), Test.AddProbe("closed", Bare));
        var open = Test.AddProbe("open");
        await open.SendAsync(Ask(Local("timer:distro:sys"), """{"SetTimer":9000}""", 10));

        await Fails(Test.CallAsync(Local("no:body:here"), "?"), SendErrorReason.NoSuchProcess, "there is no such process");
        await Fails(bare.CallAsync(Ask(closed.Address, "?")), SendErrorReason.NotPermitted, "request_capabilities");
        await Fails(bare.CallAsync(Ask(Address.Parse("far.os@a:b:c"), "?")), SendErrorReason.NotPermitted, "request_networking");
        await Fails(Test.CallAsync(open.Address, new string('x', 5000)), SendErrorReason.TooLarge, "MaxMessageBytes");
        await Fails(open.CallAsync(Ask(Local("timer:distro:sys"), """{"SetTimer":1}""")), SendErrorReason.OverBudget, "MaxTimers");
        await Fails(Test.CallAsync(Address.Parse("far.os@a:b:c"), "?"), SendErrorReason.Offline, "offline");
    }

    [Test]
    public async Task Only_a_wait_that_happened_is_reported_as_one()
    {
        var call = Test.CallAsync(Ask(Test.AddProbe("mute").Address, "?", 3));
        await Test.AdvanceAsync(3 * Second);
        var error = await ErrorOf(call);
        Assert.That((error.Reason, error.Error.Kind), Is.EqualTo((SendErrorReason.TimedOut, SendErrorKind.Timeout)));
        Assert.That(error.Message, Does.Contain("no response within 3 s"));

        // This is all that a component can make of the WIT's error.
        var bare = new SendError(SendErrorKind.Timeout, error.Error.Request);
        Assert.That(bare.Reason, Is.EqualTo(SendErrorReason.Unknown));
        Assert.That(bare.ToString(), Does.Contain("was refused, or its target ended, or it timed out").And.Not.Contain("3 s"));
    }

    [Test]
    public async Task A_mailbox_that_stays_full_is_busy()
    {
        var target = Test.AddProbe("full");
        for (var bytes = 0; bytes < 1 << 20; bytes += 2048)
            await Node.SendAsync(new Request(target.Address, new byte[2048 - 256]));
        var call = Test.CallAsync(Ask(target.Address, "?", 60));
        await Test.AdvanceAsync(10 * Second);
        await Fails(call, SendErrorReason.Busy, "MaxMailboxBytes");
    }

    [TestCase("throw", "crashed")]
    [TestCase("return", "returned")]
    [TestCase("kill", "was killed")]
    public async Task An_end_fails_what_was_taken_and_what_was_queued(string end, string words)
    {
        var clock = Test.AddProbe("clock");
        var target = Test.AddProcess("target", process =>
        {
            for (var i = 0; i < 3; i++)
                process.Receive();
            process.Call(Ask(clock.Address, "may I end?"));
            if (end == "throw")
                throw new FormatException("a secret");
        });
        var (blocked, awaiting) = (Test.AddProbe("blocked"), Test.AddProbe("awaiting"));
        await awaiting.SendAsync(Ask(target, "taken"));
        Task[] calls = [blocked.CallAsync(Ask(target, "?")), .. Enumerable.Range(0, 4).Select(_ => Test.CallAsync(target, "?"))];
        var question = await clock.NextRequestAsync();
        await Test.WaitUntilIdleAsync();

        if (end == "kill")
            Node.Kill(target.Process);
        else
            await clock.RespondAsync(question, new Response("yes"));
        foreach (var call in calls)
            Assert.That(await Fails(call, SendErrorReason.Ended, $"{words} before it answered"), Does.Not.Contain("a secret"));
        var error = await awaiting.NextErrorAsync();
        Assert.That((error.Kind, error.Reason), Is.EqualTo((SendErrorKind.Timeout, SendErrorReason.Ended)));
    }

    [Test]
    public async Task The_callers_of_a_process_that_passes_its_budget_hear_that()
    {
        await Node.SetBudgetAsync(new PackageId("greedy", "test.os"), new Budget { MaxMemoryBytes = 1 << 20 });
        var target = Test.AddProcess("main:greedy:test.os", void (process) =>
        {
            process.Receive();
            while (true)
                process.Send(new Request(Local("no:body:here"), new byte[2048]) { Timeout = Second });
        });
        await Fails(Test.CallAsync(target, "?"), SendErrorReason.OverBudget, "passing a budget");
    }

    [Test]
    public async Task A_process_that_waits_to_restart_says_so()
    {
        var target = Test.AddProcess("p", void (_) => throw new FormatException(), p => p with { OnExit = OnExit.Restart });
        await Test.WaitForExitAsync(target.Process);
        await Fails(Test.CallAsync(target, "?"), SendErrorReason.NoSuchProcess, "waits to restart");
    }

    [Test]
    public async Task A_response_sent_as_the_process_ends_arrives()
    {
        var caller = Test.AddProbe("caller");
        for (var i = 0; i < 200; i++)
        {
            var target = Test.AddProcess($"p{i}", process => ((IncomingRequest)process.Receive()).Respond("last words"));
            var call = i % 2 == 0 ? Test.CallAsync(target, "?") : caller.CallAsync(Ask(target, "?"));
            Assert.That((await call).Text, Is.EqualTo("last words"));
        }
    }

    [Test]
    public async Task No_call_that_races_a_kill_is_left_waiting()
    {
        for (var i = 0; i < 200; i++)
        {
            var target = Test.AddProcess($"p{i}", void (process) =>
            {
                while (true)
                    ((IncomingRequest)process.Receive()).Respond("here");
            });
            await Test.CallAsync(target, "?");
            var calls = Task.Run(async () =>
            {
                while (true)
                    await Test.CallAsync(target, "?");
            });
            await Test.CallAsync(target, "?");
            Node.Kill(target.Process);
            Assert.That((await ErrorOf(calls)).Reason, Is.AnyOf(SendErrorReason.Ended, SendErrorReason.NoSuchProcess));
        }
    }

    [Test]
    public async Task A_request_that_was_passed_on_outlives_the_process_that_passed_it()
    {
        var worker = Test.AddProbe("worker");
        var call = await CallThrough(worker.Address);
        await worker.RespondAsync(await worker.NextRequestAsync(), new Response("done"));
        Assert.That((await call).Text, Is.EqualTo("done"));
    }

    [Test]
    public async Task A_request_that_was_passed_on_fails_with_the_last_process_that_has_it()
    {
        var (first, second) = (Test.AddProbe("first"), Test.AddProbe("second"));
        var call = await CallThrough(first.Address, second.Address);
        await first.NextRequestAsync();
        Node.Kill(first.Address.Process);
        await Test.WaitUntilIdleAsync();
        Assert.That(Node.Kernel.Table.Find(Node.HostAddress)!.Endpoint!.Pending.Targets(), Is.Not.Empty);

        Node.Kill(second.Address.Process);
        await Fails(call, SendErrorReason.Ended, "second:probes:test.os was killed");
    }

    [Test]
    public async Task A_request_that_was_passed_on_to_nobody_says_so_when_it_times_out()
    {
        var call = await CallThrough(Local("no:body:here"));
        await Test.AdvanceAsync(5 * Second);
        Assert.That((await ErrorOf(call)).Message, Does.Contain("within 5 s").And.Contain("no:body:here failed: there is no such process"));
    }

    [Test]
    public async Task A_helper_that_was_only_lent_the_blob_may_return_while_the_answer_is_prepared()
    {
        var helper = Test.AddProcess("helper", process => process.Receive());
        var target = Test.AddProbe("target");
        var call = Test.CallAsync(target.Address, "?");
        var request = await target.NextRequestAsync();
        await target.SendAsync(new Request(helper, "keep this") { Inherit = true });
        await Test.WaitForExitAsync(helper.Process);
        await target.RespondAsync(request, new Response("done"));
        Assert.That((await call).Text, Is.EqualTo("done"));
    }

    [Test]
    public async Task Of_two_requests_with_one_id_only_that_to_the_ended_process_fails()
    {
        var (living, dying, middle) = (Test.AddProbe("living"), Test.AddProbe("dying"), Test.AddProbe("middle"));
        await Test.AddProbe("caller").SendAsync(Ask(middle.Address, "?"));
        await middle.NextRequestAsync();
        await middle.SendAsync(Ask(living.Address, "older") with { Inherit = true });
        await middle.SendAsync(Ask(dying.Address, "newer") with { Inherit = true });
        Node.Kill(dying.Address.Process);
        Assert.That((await middle.NextErrorAsync()).Request.Target, Is.EqualTo(dying.Address));
        await living.RespondAsync(await living.NextRequestAsync(), new Response("done"));
        Assert.That((await middle.NextResponseAsync()).Text, Is.EqualTo("done"));
    }

    [Test]
    public async Task A_refused_response_is_named_when_the_wait_for_it_ends()
    {
        var target = Test.AddProbe("target");
        var caller = Test.AddProbe("caller", Bare);
        await caller.SendAsync(Ask(target.Address, "?"));
        await target.RespondAsync(await target.NextRequestAsync(), new Response("unheard"));
        await Test.AdvanceAsync(5 * Second);
        var error = await caller.NextErrorAsync();
        Assert.That(error.Reason, Is.EqualTo(SendErrorReason.NotPermitted));
        Assert.That(error.ToString(), Does.Contain("its response was refused"));
    }

    [Test]
    public async Task Requests_that_are_never_answered_are_forgotten_once_their_callers_give_up()
    {
        var target = Test.AddProcess("deaf", void (process) =>
        {
            while (true)
                process.Receive();
        });
        var patient = Test.CallAsync(Ask(target, "?", 1000));
        for (var round = 0; round < 20; round++)
        {
            var calls = Task.WhenAll(Enumerable.Range(0, 50).Select(_ => Node.CallAsync(Ask(target, "?", 1))));
            await Test.AdvanceAsync(Second);
            await ErrorOf(calls);
        }

        var debts = ((ProcessInstance)Node.Kernel.Table.Find(target)!.Endpoint!).Debts;
        Assert.That(debts.AnyAwaited(), Is.True);
        Assert.That(debts.TakeAll(), Has.Count.InRange(1, 150));
        Assert.That(patient.IsCompleted, Is.False);
    }

    [Test]
    public async Task Like_Hyperdrive_a_process_waits_out_its_timeout()
    {
        await Reboot(Options.LikeHyperdrive());
        var (target, caller) = (Test.AddProbe("target"), Test.AddProbe("caller"));
        await caller.SendAsync(Ask(target.Address, "?"));
        Node.Kill(target.Address.Process);
        await Test.AdvanceAsync(4 * Second);
        Assert.That(caller.QueuedMessages, Is.Zero);
        await Test.AdvanceAsync(Second);
        Assert.That(caller.QueuedMessages, Is.EqualTo(1));
    }

    [Test]
    public async Task A_call_that_the_node_s_stop_cuts_short_says_so()
    {
        var call = Test.CallAsync(Test.AddProbe("mute").Address, "?");
        await Node.DisposeAsync();
        await Fails(call, SendErrorReason.Ended, "the node has stopped");
    }

    private static async Task<SendException> ErrorOf(Task call)
    {
        await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Assert.That(call.Exception?.InnerException, Is.TypeOf<SendException>());
        return (SendException)call.Exception!.InnerException!;
    }

    private static async Task<string> Fails(Task call, SendErrorReason reason, string words)
    {
        var error = await ErrorOf(call);
        Assert.That(error.Reason, Is.EqualTo(reason), error.Message);
        Assert.That(error.Message, Does.Contain(words).And.Not.Contain("within"));
        return error.Message;
    }

    /// <summary>Calls a process that passes the request on to each worker, and then crashes.</summary>
    private async Task<Task<IncomingResponse>> CallThrough(params Address[] workers)
    {
        var router = Test.AddProcess("router", void (process) =>
        {
            process.Receive();
            foreach (var worker in workers)
                process.Send(new Request(worker, "yours") { Inherit = true });
            throw new FormatException();
        });
        var call = Test.CallAsync(Ask(router, "?"));
        await Test.WaitForExitAsync(router.Process);
        return call;
    }
}
