namespace Components.Tests;

/// <summary>Whatever a guest does, it ends or slows only itself, and can be killed.</summary>
[TestFixture(WasmLinking.Direct, true)]
[TestFixture(WasmLinking.Direct, false)]
[TestFixture(WasmLinking.General, true)]
public class ContainmentTests(WasmLinking path, bool withSignals) : PathFixture(path)
{
    private const string Sleep = "(call $block (call $subscribe-duration (i64.const 3_600_000_000_000)))";
    private const string Complain = "(call $blocking-write-and-flush (local.get $i) (i32.const 0x10) (i32.const 25) (i32.const 800))";
    private const string Receive = "(call $receive (i32.const 2000))";

    private Address _bystander;

    protected override NodeOptions Options => base.Options with
    {
        Wasm = base.Options.Wasm with { TrapWithSignals = withSignals },
        Limits = new NodeLimits { MaxMemoryBytes = 64 << 20, MaxMessageBytes = 256 << 10, MaxMailboxBytes = 1 << 20 },
    };

    [SetUp]
    public void StartBystander()
    {
        // Answers each request with its body.
        var zeros = string.Concat(Enumerable.Repeat(" (i32.const 0)", 11));
        var answer = $"(call $send-response (i32.const 0) (i32.load (i32.const 2072)) (i32.load (i32.const 2076)){zeros})";
        _bystander = Run(Wat.Process($"(loop $next {Receive} {answer} (br $next))"), "bystander");
    }

    [TearDown]
    public async Task The_bystander_still_answers() => Assert.That(await AskAsync(_bystander, "still here"), Is.EqualTo("still here"));

    [TestCase("(loop $spin (br $spin))", TestName = "A_guest_that_spins_is_killed")]
    [TestCase(Receive, TestName = "A_guest_that_waits_for_a_message_is_killed")]
    [TestCase($"(local.set $i (call $get-stderr)) (loop $flood {Complain} (br $flood))", TestName = "A_guest_that_floods_stderr_is_killed")]
    [TestCase(
        "(loop $flood (call $get-blob (i32.const 2000)) (br $flood))", TestName = "A_guest_that_floods_the_host_with_calls_is_killed")]
    public async Task A_busy_guest_is_killed(string body)
    {
        var guest = Run(Wat.Process(Wat.Announce + body));
        await Test.WaitForPrintAsync("probes:test.os: test.os");
        Assert.That(await AskAsync(_bystander, "meanwhile"), Is.EqualTo("meanwhile"));
        Kill(guest);
    }

    [TestCase(0, 200_000, true)]
    [TestCase(0, 200_001, false)]
    [TestCase(64, 262_144, true)]
    [TestCase(64, 262_145, false)]
    public async Task A_table_is_bounded_by_the_size_of_the_file(int mebibytes, int elements, bool grows)
    {
        var text = Wat.ProcessText($"""
            (i32.store (i32.const 0) (table.grow (ref.null func) (i32.const {elements})))
            (call $set-state (i32.const 0) (i32.const 4))
            """).Replace("(func $init ", "(table 0 funcref) (func $init ", StringComparison.Ordinal);

        // A custom section with no name.
        byte[] padding = mebibytes == 0 ? [] : [0, 0x80, 0x80, 0x80, (byte)(mebibytes / 2), .. new byte[mebibytes << 20]];

        Assert.That(BitConverter.ToInt32(await FinalStateAsync(Run([.. Wat.Assemble(text), .. padding]))), Is.EqualTo(grows ? 0 : -1));
    }

    [Test]
    public async Task A_kill_spares_another_guest_that_spins()
    {
        var wasm = Wat.Process(Wat.Announce + "(loop $spin (br $spin))");
        var (first, second) = (Run(wasm, "first"), Run(wasm, "second"));
        await Test.WaitForPrintAsync("probes:test.os: test.os", occurrence: 2);

        Kill(first);

        Assert.That(await AskAsync(_bystander, "meanwhile"), Is.EqualTo("meanwhile"));
        Kill(second);
    }

    [Test]
    public void A_guest_that_spins_in_its_start_function_loads_and_is_killed()
    {
        var text = Wat.ProcessText("").Replace("(func $init", "(func $spin (loop $spin (br $spin))) (start $spin) (func $init");
        Kill(Run(Wat.Assemble(text)));
    }

    [Test]
    public async Task A_sleeper_is_killed()
    {
        var guest = Run(Wat.Process(Sleep));
        await Test.WaitUntilIdleAsync();
        Kill(guest);
    }

    [Test]
    public async Task A_guest_that_floods_a_mailbox_waits_and_is_killed()
    {
        var peer = Test.AddProbe("peer");
        var body = "(i32.store (i32.const 1060) (i32.const 100_000))";
        var guest = Run(Wat.Process($"{Wat.Peer} {body} (loop $flood (call $send-request (i32.const 1000)) (br $flood))"));

        await Test.WaitUntilIdleAsync();

        Assert.That(peer.QueuedMessages, Is.InRange(10, 11));
        Kill(guest);
    }

    [TestCase("(call $init (i32.const 0) (i32.const 0))", "Stack overflow")]
    [TestCase("(loop $grow (br_if $grow (i32.ne (memory.grow (i32.const 16)) (i32.const -1)))) unreachable", "memory limit of 64 MiB")]
    [TestCase("(drop (i32.load (i32.const -4)))", "bad pointer")]
    [TestCase("(drop (i32.div_u (i32.const 1) (i32.const 0)))", "divide by zero")]
    [TestCase("(call $set-state (i32.const 0x1fffff) (i32.const 2))", "bad pointer")]
    [TestCase("(call $set-state (i32.const -1) (i32.const 2))", "bad pointer")]
    [TestCase("(call $set-state (i32.const 0x200001) (i32.const 0))", "bad pointer")]
    [TestCase("(call $set-state (i32.const 1) (i32.const -1))", "bad pointer")]
    [TestCase("(call $print-to-terminal (i32.const 0) (i32.const 0x1ffffe) (i32.const 3))", "bad pointer")]
    [TestCase("(call $save-capabilities (i32.const 0) (i32.const 0x20000000))", "bad pointer")]
    [TestCase("(call $save-capabilities (i32.const 1001) (i32.const 1))", "bad pointer")]
    [TestCase("(call $send-request (i32.const 1004))", "bad pointer")]
    [TestCase("(call $send-request (i32.const 0x1ffff8))", "bad pointer")]
    [TestCase("(call $get-blob (i32.const 0x1ffffc))", "bad pointer")]
    [TestCase("(call $set-on-exit (i32.const 3) (i32.const 0) (i32.const 0))", "discriminant")]
    [TestCase("(call $set-on-exit (i32.const 256) (i32.const 0) (i32.const 0))", "discriminant")]
    [TestCase("(i32.store8 (i32.const 1040) (i32.const 2)) (call $send-request (i32.const 1000))", "discriminant")]
    [TestCase(
        "(i32.store8 (i32.const 0) (i32.const 0xff)) (call $print-to-terminal (i32.const 0) (i32.const 0) (i32.const 1))", "invalid UTF-8")]
    [TestCase("(call $block (i32.const 9))", "handle")]
    [TestCase("(loop $hoard (drop (call $subscribe-duration (i64.const 1))) (br $hoard))", "pollables")]
    [TestCase("(call $set-state (i32.const 0) (i32.const 400_000))", "MaxMessageBytes")]
    public async Task A_fault_ends_the_guest_and_names_the_cause(string body, string cause) =>
        Assert.That(
            await FailureAsync(Run(Wat.Process(body))), Does.Contain(cause).IgnoreCase.And.Not.Contain("Exception").And.Not.Contain("\n"));

    [Test]
    public async Task A_stack_overflow_names_the_function_once() =>
        Assert.That(
            await FailureAsync(Run(Wat.Process("(call $init (i32.const 0) (i32.const 0))"))), Does.EndWith("of stack. It was in init."));

    [TestCase("(return (i32.const -8))", "bad pointer")]
    [TestCase("unreachable", "aborted")]
    public async Task An_allocator_that_fails_under_an_import_ends_the_guest(string failure, string cause)
    {
        var guest = Run(
            Wat.Process($"(i32.store (i32.const 0) (i32.const 1)) {Receive}", realloc: $"(if (i32.load (i32.const 0)) (then {failure}))"));
        await Node.SendAsync(new Request(guest, "x"));
        Assert.That(await FailureAsync(guest), Does.Contain(cause));
    }

    [Test]
    public async Task Hoarded_streams_cost_the_host_nothing_or_end_the_guest()
    {
        var guest = Run(Wat.Process("""
            (loop $hoard
              (drop (call $get-stderr))
              (br_if $hoard (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 10_001))))
            """));
        if (WasmLinking == WasmLinking.General)
            Assert.That(await FailureAsync(guest), Does.Contain("more than 10000 WASI streams"));
        else
            Assert.That(await FinalStateAsync(guest), Is.Empty);
    }

    [Test]
    public async Task Memory_stops_growing_at_the_limit()
    {
        var guest = Run(Wat.Process("""
            (loop $grow (br_if $grow (i32.ne (memory.grow (i32.const 1)) (i32.const -1))))
            (i32.store (i32.const 0x3fffffc) (memory.size))
            (call $set-state (i32.const 0x3fffffc) (i32.const 4))
            """));
        Assert.That(BitConverter.ToInt32(await FinalStateAsync(guest)), Is.EqualTo(1024));
    }

    [Test]
    public async Task A_message_over_the_limit_is_refused_and_the_guest_goes_on()
    {
        // The request's body is the 400,000 bytes from address 0.
        var guest = Run(
            Wat.Process($"{Wat.Peer} (i32.store (i32.const 1060) (i32.const 400_000)) (call $send-request (i32.const 1000)) {Wat.Announce}")
        );
        Assert.That((await Test.WaitForExitAsync(guest.Process)).Reason, Is.EqualTo(ProcessExitReason.Returned));
        await Test.WaitForPrintAsync("MaxMessageBytes");
    }

    [Test]
    public async Task A_list_whose_items_alias_one_buffer_is_not_copied_out()
    {
        // 20,000 capabilities, whose params are all the same 200 kB.
        var guest = Run(Wat.Process("""
            (loop $fill
              (i64.store offset=4128 (local.get $i) (i64.const 0x30d40_00180000))
              (br_if $fill (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 40))) (i32.const 800_000))))
            (call $save-capabilities (i32.const 4096) (i32.const 20_000))
            """));
        Assert.That(await FailureAsync(guest), Does.Contain("Send the data in parts"));
    }

    [Test]
    public async Task The_report_holds_the_latest_stderr_and_then_the_cause()
    {
        var guest = Run(Wat.Process($"""
            (local.set $i (call $get-stderr))
            (loop $flood {Complain} (br_if $flood (i32.lt_u (local.tee 1 (i32.add (local.get 1) (i32.const 1))) (i32.const 1000))))
            (drop (i32.load (i32.const -4)))
            """));

        var lines = (await FailureAsync(guest)).Split('\n');

        Assert.That(lines, Has.Length.EqualTo(2));
        Assert.That(lines[0], Is.EqualTo(string.Concat(Enumerable.Repeat("fake.devpeerprobestest.os", 200))));
        Assert.That(lines[1], Does.Contain("bad pointer"));
    }

    [Test]
    public async Task An_exception_of_the_host_comes_out_as_itself()
    {
        var guest = Run(Wat.Process($"{Wat.Peer} (call $send-and-await-response (i32.const 1000) (i32.const 2000))"));
        Assert.That(await FailureAsync(guest), Does.StartWith("send-and-await-response needs a request that expects a response."));
    }

    [TestCase("hoard", "out ?of ?memory")]
    [TestCase("recurse", "Stack ?overflow")]
    public async Task A_CSharp_guest_that_runs_out_ends(string command, string cause)
    {
        var guest = Run(Guests.Workbench);
        await Node.SendAsync(new Request(guest, command));
        Assert.That(await FailureAsync(guest), Does.Match(cause).IgnoreCase);
    }

    [Test]
    public async Task A_CSharp_guest_that_spins_is_killed()
    {
        var guest = Run(Guests.Workbench);
        await Node.SendAsync(new Request(guest, "spin"));
        await Test.WaitForPrintAsync("spinning");
        Kill(guest);
    }
}
