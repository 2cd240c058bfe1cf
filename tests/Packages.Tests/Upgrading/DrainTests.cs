namespace ProcessLib.Tests;

public class DrainTests : UpgradeFixture
{
    private static readonly InstallOptions Patient = new() { DrainTime = TimeSpan.FromHours(1) };

    [Test]
    public async Task A_running_handler_finishes_while_later_requests_wait_in_order_for_the_new_version()
    {
        await Install(Version(process => Serve(process, _ =>
        {
            process.Sleep(2 * Second);
            return "old";
        })));
        var running = Call(Main, "slow");
        await Test.WaitUntilIdleAsync();

        var seen = new List<string>();
        var install = Install(Version(process => Serve(process, request => Note(seen, request))), Patient);
        await Test.WaitUntilIdleAsync();
        await Node.SendAsync(new Request(Local(Main), "1"));
        var waiting = Call(Main, "2");
        await Node.SendAsync(new Request(Local(Main), "3"));
        await Test.WaitUntilIdleAsync();
        Assert.That((install.IsCompleted, seen.Count), Is.EqualTo((false, 0)));

        await Test.AdvanceAsync(2 * Second);
        await install;
        Assert.That((await running, await waiting, await Call(Main, "4")), Is.EqualTo(("old", "new", "new")));
        Assert.That(seen, Is.EqualTo(new[] { "1", "2", "3", "4" }));
    }

    [Test]
    public async Task An_async_handler_and_a_child_that_was_passed_a_request_finish_too()
    {
        var draft = Version(process =>
        {
            var child = process.Spawn(new SpawnOptions("/app:test.os/pkg/child.wasm") { IsPublic = true });
            while (true)
            {
                var message = process.Receive();
                if (message is IncomingRequest { Text: "forward" } forwarded)
                    forwarded.Forward(child);
                else if (message is IncomingRequest request)
                    _ = AnswerLaterAsync(process, request);
            }
        });
        await Install(draft.Write("pkg/child.wasm", Code(process => Serve(process, _ =>
        {
            process.Sleep(4 * Second);
            return "child";
        }))));
        Task<string>[] calls = [Call(Main, "forward"), Call(Main, "await")];
        await Test.WaitUntilIdleAsync();

        var install = Install(Draft().Process("main", "agent v2"), Patient);
        await Test.AdvanceAsync(4 * Second);
        await install;
        Assert.That(await Task.WhenAll(calls), Is.EqualTo(new[] { "child", "later" }));
        Assert.That(ProcessesOf("app:test.os"), Is.EqualTo(new[] { "main" }));

        static async Task AnswerLaterAsync(ProcessContext process, IncomingRequest request)
        {
            request.Defer();
            await process.SleepAsync(2 * Second);
            request.Respond("later");
        }
    }

    [Test]
    public async Task A_handler_that_needs_a_call_back_into_the_package_gets_it()
    {
        var (helper, bystander) = (Test.AddProbe("helper"), Test.AddProbe("bystander"));
        await Install(Version(process => Serve(process, _ => process.Call(Ask(helper.Address, "help")).Text)).Process("side"));
        var running = Call(Main, "go");
        var question = await helper.NextRequestAsync();
        var install = Install(Draft().Process("main", "agent v2").Process("side", "agent v2"), Patient);
        await Test.WaitUntilIdleAsync();

        var unrelated = bystander.CallAsync(Ask(Local("side:app:test.os"), "version"));
        var callBack = await helper.CallAsync(Ask(Local("side:app:test.os"), "version"));
        await helper.RespondAsync(question, new Response(callBack.Text));
        await install;
        Assert.That((await running, (await unrelated).Text), Is.EqualTo(("v1", "v2")));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task A_handler_that_never_ends_fails_alone_and_what_was_queued_behind_it_is_served(bool movesClock)
    {
        await Install(Version(process => Serve(process, _ =>
        {
            process.Sleep(TimeSpan.FromDays(1));
            return "old";
        })));
        var (stuck, queued) = (Call(Main, "first"), Call(Main, "queued"));
        await Test.WaitUntilIdleAsync();

        // On a clock that stands still, the limit passes in real time.
        var seen = new List<string>();
        var limit = new InstallOptions { DrainTime = movesClock ? 30 * Second : Second / 10 };
        var install = Install(Version(process => Serve(process, request => Note(seen, request))), limit);
        await Test.WaitUntilIdleAsync();
        var later = Call(Main, "later");
        await Test.AdvanceAsync(movesClock ? 30 * Second : TimeSpan.Zero);
        await install;

        Assert.That((await ThrownBy<SendException>(stuck)).Reason, Is.EqualTo(SendErrorReason.Ended));
        await Task.WhenAll(queued, later);
        Assert.That(seen, Is.EqualTo(new[] { "queued", "later" }));
        await Test.WaitForPrintAsync("app:test.os is still at work");
    }

    [Test]
    public async Task Background_work_that_never_ends_does_not_make_callers_time_out()
    {
        var mute = Test.AddProbe("mute");
        Draft Busy(string version) =>
            Draft().Process("main", $"agent {version}").Process("worker", Code(process => process.Call(Ask(mute.Address, "?", 9999))));
        await Install(Busy("v1"));
        await Test.WaitUntilIdleAsync();
        var install = Install(Busy("v2"), Patient);
        await Test.WaitUntilIdleAsync();
        var waiting = Test.CallAsync(Ask(Local(Main), "version"));

        // Each wait looks at the clock when it is nudged.
        for (var step = 0; step < 2; step++)
        {
            await Test.AdvanceAsync(2 * Second);
            await (step == 0 ? Test.WaitForExitAsync(ProcessId.Parse(Main)) : install);
        }

        Assert.That((await waiting).Text, Is.EqualTo("v2"));
    }

    [Test]
    public async Task A_caller_on_another_node_is_waited_for_and_waits()
    {
        await using var network = new TestNetwork();
        var (near, far) = (await network.StartNodeAsync("near.os", Options with { Home = null }), await network.StartNodeAsync("far.os"));
        Package Networked(string code)
        {
            var draft = Draft().Process("main", code);
            var manifest = File.ReadAllText(draft.PathOf("pkg/manifest.json")).Replace("networking\":false", "networking\":true");
            return Package.Load(draft.Write("pkg/manifest.json", manifest).Folder);
        }

        await near.Node.InstallAsync(Networked(Code(process => Serve(process, _ =>
        {
            process.Sleep(2 * Second);
            return "old";
        }))));
        var (caller, target) = (far.AddProbe("caller"), Address.Parse($"near.os@{Main}"));
        await caller.SendAsync(Ask(target, "version"));
        await network.WaitUntilIdleAsync();
        var install = near.Node.InstallAsync(Networked("agent v2"), Patient);
        await network.WaitUntilIdleAsync();
        await caller.SendAsync(Ask(target, "version"));
        await network.AdvanceAsync(2 * Second);
        await install;
        Assert.That(((await caller.NextResponseAsync()).Text, (await caller.NextResponseAsync()).Text), Is.EqualTo(("old", "v2")));
    }

    [Test]
    public async Task A_package_that_asks_the_app_store_for_its_own_upgrade_is_not_waited_for()
    {
        const string Store = "main:app-store:sys";
        var next = Package.Load(Draft().Process("main", "agent v2").Folder);
        await Test.CallAsync(new Request(Local(Store), next.NewPackageBody()) { Blob = new Blob(next.Zip) });
        var asking = Code(process => process.Call(new Request(Local(Store), next.InstallBody(Patient))));
        await Install(Draft().Process("main", asking, requests: $"\"{Store}\""));
        await Test.WaitForPrintAsync("successfully installed app:test.os", 2);
        Assert.That(await Call(Main, "version"), Is.EqualTo("v2"));
    }

    [Test]
    public async Task A_request_that_the_process_has_ignored_does_not_hold_the_upgrade_up()
    {
        await Install(Version(process =>
        {
            while (true)
                process.Receive();
        }));
        var ignored = Call(Main, "?");
        await Install(Draft().Process("main", "agent v2"), Patient);
        Assert.That((await ThrownBy<SendException>(ignored)).Reason, Is.EqualTo(SendErrorReason.Ended));
    }

    [Test]
    public async Task Cancelling_the_drain_leaves_the_old_run_and_gives_it_the_requests_that_waited()
    {
        var gate = Test.AddProbe("gate");
        await Install(Version(process =>
            Serve(process, request => request.Text == "wait" ? process.Call(Ask(gate.Address, "?")).Text : "old")));
        var running = Call(Main, "wait");
        var question = await gate.NextRequestAsync();
        using var cancel = new CancellationTokenSource();
        var install = Install(Draft().Process("main", "agent v2"), Patient, cancel.Token);
        await Test.WaitUntilIdleAsync();
        var waiting = Call(Main, "version");

        await cancel.CancelAsync();
        await ThrownBy<OperationCanceledException>(install);
        await gate.RespondAsync(question, new Response("done"));
        Assert.That((await running, await waiting), Is.EqualTo(("done", "old")));
        Assert.That(Directory.GetFileSystemEntries(Path.Combine(Node.Home, "installing")), Is.Empty);
    }

    [Test]
    public async Task Requests_that_waited_are_checked_against_the_new_version()
    {
        await Install(Draft().Process("main").Process("dropped"));
        var stranger = Test.AddProbe("stranger", Bare);
        var install = Install(Draft().Process("main", "agent v2", isPublic: false), new InstallOptions { TrialTime = Second });
        await Test.WaitUntilIdleAsync();
        var (refused, missing) = (stranger.CallAsync(Ask(Local(Main), "version")), Call("dropped:app:test.os", "version"));
        await Test.AdvanceAsync(Second);
        await install;
        Assert.That((await ThrownBy<SendException>(refused)).Reason, Is.EqualTo(SendErrorReason.NotPermitted));
        Assert.That((await ThrownBy<SendException>(missing)).Reason, Is.EqualTo(SendErrorReason.NoSuchProcess));
    }

    [Test]
    public async Task A_sender_that_floods_the_wait_is_refused_and_takes_no_other_s_room()
    {
        await Reboot(Options with { Limits = new() { MaxMailboxBytes = 64 << 10, MaxSendWait = Second } });
        await Install(Draft().Process("main"));
        var flooder = Test.AddProbe("main:flood:test.os");
        var install = Install(Draft().Process("main", "agent v2"), new InstallOptions { TrialTime = 3 * Second });
        await Test.WaitUntilIdleAsync();

        await flooder.SendAsync(new Request(Local(Main), new byte[64 << 10]));
        var (excess, other) = (flooder.CallAsync(Ask(Local(Main), "version")), Call(Main, "version"));
        await Test.AdvanceAsync(3 * Second);
        await install;
        Assert.That((await ThrownBy<SendException>(excess)).Reason, Is.EqualTo(SendErrorReason.Busy));
        Assert.That(await other, Is.EqualTo("v2"));
    }

    [Test]
    public async Task A_capability_that_a_manifest_promises_is_never_missing_during_the_swap()
    {
        var ticket = new Capability(Local(Main), "\"ticket\"");
        var gift = new Capability(Local(Main), "\"gift\"");
        await Install(Draft().Process("main", isPublic: false));
        await Install(Draft("client").Process("main", requests: $$"""{"process":"{{Main}}","params":"ticket"},"{{Main}}" """));
        var client = Node.Kernel.Table.Find(ProcessId.Parse("main:client:test.os"))!;
        Node.Grant(client.Id, gift);

        var held = new List<bool>();
        Node.Installer.AfterStep = () => held.Add(client.Holds(ticket) && client.MayMessage(Local(Main)));
        await Install(Draft().Process("main", "agent v2", isPublic: false), OnTrial);
        Assert.That(held, Is.Not.Empty.And.All.True);
        Assert.That(client.Holds(gift), Is.False);
        await Reboot(Options);
        Assert.That(await Call("main:client:test.os", $"ask {Main}"), Is.EqualTo("v2"));
    }

    private static string Note(List<string> seen, IncomingRequest request)
    {
        seen.Add(request.Text);
        return "new";
    }
}
