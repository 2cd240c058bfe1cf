namespace ProcessLib.Tests;

public sealed class ExitTests : NodeFixture
{
    [Test]
    public async Task A_failure_is_reported_with_its_type_message_and_stack()
    {
        var process = Test.AddProcess("p", void (_) => throw new FormatException("boom"));
        var exit = await Test.WaitForExitAsync(process.Process);
        var print = await Test.WaitForPrintAsync($"process {process} ended with error:");
        Assert.That(exit.Reason, Is.EqualTo(ProcessExitReason.Failed));
        Assert.That(print.Text, Does.Contain("System.FormatException: boom").And.Contain(nameof(ExitTests)));
        Assert.That(Node.GetProcesses(), Does.Not.ContainKey(process.Process));
    }

    [Test]
    public async Task On_exit_requests_go_out_in_order_filtered_and_expecting_nothing()
    {
        var (open, closed) = (Test.AddProbe("open"), Test.AddProbe("closed", Bare));
        var process = Test.AddProcess(
            "p",
            p => p.OnExit = OnExit.Send(
                Ask(open.Address, "1") with { Capabilities = [Capability.Messaging(closed.Address), new(p.Address, "0")] },
                new Request(closed.Address, "refused"),
                new Request(open.Address, "2") { Blob = BlobOf("b") }),
            Bare);
        await Test.WaitForExitAsync(process.Process);

        var (first, second) = (await open.NextRequestAsync(), await open.NextRequestAsync());
        Assert.That(
            (first.Source, first.Text, first.Timeout, first.Capabilities.Single().Params),
            Is.EqualTo((process, "1", (TimeSpan?)null, "0")));
        Assert.That((second.Text, TextOf(second.Blob), closed.QueuedMessages), Is.EqualTo(("2", "b", 0)));
    }

    [Test]
    public async Task A_crash_loop_backs_off_and_a_long_run_resets_it()
    {
        var id = AddCrasher().Process;
        var runs = 1;
        foreach (var seconds in new[] { 2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600 })
        {
            await Crash(id, runs++);
            Test.Clock.Advance((seconds * Second) - TimeSpan.FromMilliseconds(1));
            Assert.That(Node.GetProcesses(), Does.Not.ContainKey(id));
            Assert.ThrowsAsync<SendException>(() => Test.CallAsync(id.At("our"), ""));
            Test.Clock.Advance(TimeSpan.FromMilliseconds(1));
            Assert.That(Node.GetProcesses(), Does.ContainKey(id));
        }

        Test.Clock.Advance(3000 * Second);
        await Crash(id, runs++);
        await Test.WaitForPrintAsync("started", runs);
    }

    [Test]
    public async Task A_restart_keeps_capabilities_both_ways()
    {
        var crasher = AddCrasher();
        var holder = Test.AddProbe("holder");
        var held = Node.GetProcesses()[crasher.Process].Capabilities;
        await Crash(crasher.Process, 1);
        Test.Clock.Advance(2 * Second);
        Assert.That(Node.GetProcesses()[crasher.Process].Capabilities, Is.EquivalentTo(held));
        Assert.That(Node.GetProcesses()[holder.Address.Process].Capabilities, Does.Contain(Capability.Messaging(crasher)));
    }

    [Test]
    public async Task A_kill_during_back_off_cancels_the_restart()
    {
        var id = AddCrasher().Process;
        await Crash(id, 1);
        Assert.That(Node.Kill(id), Is.True);
        Test.Clock.Advance(60 * Second);
        Assert.That(Node.GetProcesses(), Does.Not.ContainKey(id));
    }

    [Test]
    public async Task A_kill_skips_on_exit_and_unblocks_the_thread()
    {
        var watcher = Test.AddProbe("watcher");
        var unwound = new TaskCompletionSource();
        var process = Test.AddProcess(
            "p",
            p =>
            {
                try
                {
                    p.Call(Ask(watcher.Address, "blocked"));
                }
                finally
                {
                    unwound.SetResult();
                }
            },
            d => d with { OnExit = OnExit.Send(new Request(watcher.Address, "bye")) });
        await watcher.NextRequestAsync();
        Node.Kill(process.Process);
        await unwound.Task.WaitAsync(Test.Patience);
        Assert.That(
            ((await Test.WaitForExitAsync(process.Process)).Reason, watcher.QueuedMessages),
            Is.EqualTo((ProcessExitReason.Killed, 0)));
    }

    // It asks for the restart itself, which upstream ignores.
    private Address AddCrasher() => Test.AddProcess("crasher", void (p) =>
    {
        p.OnExit = OnExit.Restart;
        p.Print("started");
        p.Receive();
        throw new InvalidOperationException("crash");
    });

    private async Task Crash(ProcessId id, int run)
    {
        await Node.SendAsync(new Request(id.At("our"), ""));
        await Test.WaitForExitAsync(id, run);
    }
}
