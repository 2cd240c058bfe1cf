namespace Components.Tests;

/// <summary>A package's components share its CPU time, its memory and its compiling.</summary>
[TestFixture(WasmLinking.Direct)]
[TestFixture(WasmLinking.General)]
public class BudgetTests(WasmLinking path) : PathFixture(path)
{
    private const string Receive = "(call $receive (i32.const 2000))";
    private const string GrowToTheEnd = "(loop $grow (br_if $grow (i32.ne (memory.grow (i32.const 1)) (i32.const -1))))";
    private const long MiB = 1 << 20;

    private static readonly PackageId Tenant = new("tenant", "test.os");

    private static readonly string AnswerWithPages = "(i32.store (i32.const 3000) (memory.size)) " +
        $"(call $send-response (i32.const 0) (i32.const 3000) (i32.const 4){string.Concat(Enumerable.Repeat(" (i32.const 0)", 11))})";

    private static readonly byte[] Hoarder = Wat.Process($"(loop $next {Receive} {GrowToTheEnd} {AnswerWithPages} (br $next))");

    private PackageStatus Status => Node.GetStatus()[Tenant];

    private bool IsDirect => WasmLinking == WasmLinking.Direct;

    [TestCase("(loop $spin (br $spin))")]
    [TestCase("(loop $flood (call $get-blob (i32.const 2000)) (br $flood))")]
    public async Task A_guest_that_overruns_on_one_message_is_ended(string work)
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxCpuPerMessage = TimeSpan.FromMilliseconds(50) });
        var guest = Run(Wat.Process(Receive + work), $"a:{Tenant}");
        await Node.SendAsync(new Request(guest, ""));

        Assert.That(await FailureAsync(guest), Does.Contain("more than 50 ms of CPU time on one message (Budget.MaxCpuPerMessage)"));
        Assert.That(Status.CpuTime, Is.GreaterThan(TimeSpan.FromMilliseconds(50)));
    }

    [Test]
    public async Task Many_messages_may_together_take_more_than_one_may()
    {
        var most = TimeSpan.FromMilliseconds(100);
        await Node.SetBudgetAsync(Tenant, new() { MaxCpuPerMessage = most });
        var count = "(local.set $i (i32.const 1_000_000)) (loop $work (br_if $work (local.tee $i (i32.sub (local.get $i) (i32.const 1)))))";
        var guest = Run(Wat.Process($"(loop $next {Receive} {count} {AnswerWithPages} (br $next))"), $"a:{Tenant}");

        for (var calls = 0; Status.CpuTime < 3 * most; calls++)
        {
            Assert.That(await BytesAsync(guest), Is.EqualTo(2 * MiB));
            Assert.That(calls, Is.LessThan(20_000), "Its time is not being counted.");
        }
    }

    [Test]
    public async Task A_guest_that_waits_for_its_share_is_killed()
    {
        await Reboot(Options with { Limits = new() { MaxTotalCores = 0.01 } });
        var wasm = Wat.Process(Wat.Announce + "(loop $spin (br $spin))");
        var guests = Enumerable.Range(0, 4).Select(i => Run(wasm, $"spinner-{i}:{Tenant}")).ToList();
        await Test.WaitForPrintAsync("test.os");
        guests.ForEach(Kill);
    }

    [Test]
    public async Task Processes_share_their_packages_memory_and_another_package_has_its_own()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 32 * MiB });
        var first = await StartAsync($"a:{Tenant}");
        var second = await StartAsync($"b:{Tenant}");

        // The general path cannot see a memory's size, so each guest there has half of what was free as it started.
        Assert.That(
            new[] { await BytesAsync(first), await BytesAsync(second) },
            Is.EqualTo(IsDirect ? [30 * MiB, 2 * MiB] : new[] { 16 * MiB, 8 * MiB }));
        Assert.That(Status.MemoryBytes, Is.EqualTo((IsDirect ? 32 : 24) * MiB));
        Assert.That(await BytesAsync(await StartAsync("other")), Is.EqualTo(256 * MiB));

        Node.Kill(first.Process);
        Assert.That(Status.MemoryBytes, Is.EqualTo((IsDirect ? 2 : 8) * MiB));
        Assert.That(await BytesAsync(second), Is.EqualTo((IsDirect ? 32 : 8) * MiB));
    }

    [Test]
    public async Task Guests_that_grow_at_once_are_never_left_with_more_than_the_budget()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 256 * MiB });
        List<Address> guests = [];
        for (var i = 0; i < 6; i++)
            guests.Add(await StartAsync($"a{i}:{Tenant}"));

        var calls = guests.ConvertAll(BytesAsync);
        await Test.AdvanceAsync(2 * Test.Patience);

        var granted = calls.Where(call => call.IsCompletedSuccessfully).Sum(call => call.Result);
        Assert.That(granted, Is.LessThanOrEqualTo(Status.MemoryBytes).And.GreaterThan(0));
        Assert.That(Status.MemoryBytes, Is.LessThanOrEqualTo(256 * MiB));
    }

    [Test]
    public async Task A_guest_with_no_room_to_start_fails_and_names_the_total()
    {
        await Reboot(Options with { Limits = new() { MaxTotalMemoryBytes = 3 * MiB } });
        await StartAsync("a:one:test.os");
        Assert.That(await FailureAsync(Run(Hoarder, "a:two:test.os")), Does.Contain("3 MiB").And.Contain("NodeLimits.MaxTotalMemoryBytes"));
    }

    [Test]
    public async Task Each_different_program_counts_once()
    {
        // A custom section of 8 MiB, whose name is one letter.
        byte[] Padded(char name) => [.. Hoarder, 0, 0x80, 0x80, 0x80, 0x04, 1, (byte)name, .. new byte[(8 * MiB) - 2]];
        var guests = new[] { Run(Padded('x'), $"a:{Tenant}"), Run(Padded('x'), $"b:{Tenant}"), Run(Padded('y'), $"c:{Tenant}") };
        await Test.WaitUntilIdleAsync();
        Assert.That(Status.MemoryBytes, Is.EqualTo(((2 * 8) + (3 * 2)) * MiB));

        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 28 * MiB });
        Assert.That(await FailureAsync(Run(Padded('z'), $"d:{Tenant}")), Does.Contain("Its code of 8 MiB does not fit"));

        Node.Kill(guests[0].Process);
        Node.Kill(guests[2].Process);
        Assert.That(Status.MemoryBytes, Is.EqualTo((8 + 2) * MiB));
    }

    [Test]
    public async Task A_start_function_cannot_grow_unseen()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 32 * MiB });
        var text = Wat.ProcessText($"(loop $next {Receive} {AnswerWithPages} (br $next))")
            .Replace("(global $free", $"(func $early {GrowToTheEnd}) (start $early) (global $free");
        var guest = Run(Wat.Assemble(text), $"a:{Tenant}");
        Assert.That((await BytesAsync(guest), Status.MemoryBytes), Is.EqualTo((16 * MiB, 16 * MiB)));
    }

    [Test]
    public async Task A_csharp_guest_that_hoards_is_told_of_its_budget()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 128 * MiB });
        var guest = Run(Guests.Workbench, $"a:{Tenant}");
        await Node.SendAsync(new Request(guest, "hoard"));
        Assert.That(await FailureAsync(guest), Does.Contain("128 MiB").And.Contain("Budget.MaxMemoryBytes"));
    }

    private async Task<Address> StartAsync(string name)
    {
        var guest = Run(Hoarder, name);
        await Test.WaitUntilIdleAsync();
        return guest;
    }

    private async Task<long> BytesAsync(Address guest) => BitConverter.ToInt32((await Test.CallAsync(guest, "")).Body.Span) * 65536L;
}
