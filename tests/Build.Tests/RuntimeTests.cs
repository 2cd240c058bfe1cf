using ProcessLib;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;

namespace Build.Tests;

/// <summary>.NET as a program finds it inside a component, after the snapshot.</summary>
[Parallelizable(ParallelScope.All)]
public sealed class RuntimeTests
{
    [Test]
    public async Task Two_instances_share_no_random_value_or_hash_seed()
    {
        await using var node = await TestNode.StartAsync();

        var first = (await node.CallAsync(Start(node, "first"), "random")).Text.Split(' ');
        var second = (await node.CallAsync(Start(node, "second"), "random")).Text.Split(' ');

        Assert.That(first, Has.Length.EqualTo(6));
        Assert.That(first.Intersect(second), Is.Empty);
    }

    [Test]
    public async Task A_daily_job_of_a_component_runs_on_each_day_that_the_clock_passes()
    {
        await using var node = await TestNode.StartAsync();
        var response = node.CallAsync(new Request(Start(node), "daily") { Timeout = Timeout.InfiniteTimeSpan });

        await node.AdvanceAsync(TimeSpan.FromHours(72));

        Assert.That((await response).Text, Is.EqualTo("24 48 72"));
    }

    [Test]
    public async Task Static_constructors_and_module_initializers_run_in_the_process_not_in_the_build()
    {
        await using var node = await TestNode.StartAsync();
        node.Clock.SetUtcNow(new DateTimeOffset(2150, 6, 1, 0, 0, 0, TimeSpan.Zero));

        Assert.That((await node.CallAsync(Start(node), "initializers")).Text, Is.EqualTo("2150 2150"));
    }

    [Test]
    public async Task Every_clock_follows_the_nodes()
    {
        await using var node = await TestNode.StartAsync();
        var guest = Start(node);

        var before = await ReadClocksAsync();
        node.Clock.Advance(TimeSpan.FromDays(40));
        var after = await ReadClocksAsync();

        Assert.That(after[0], Is.EqualTo(node.Clock.GetUtcNow().ToUnixTimeMilliseconds()).Within(1));
        Assert.That(after.Zip(before, (a, b) => a - b), Is.All.EqualTo(40L * 86_400_000).Within(1));

        async Task<long[]> ReadClocksAsync() => [.. (await node.CallAsync(guest, "clocks")).Text.Split(' ').Select(long.Parse)];
    }

    [Test]
    public async Task Sleep_lasts_until_the_nodes_clock_has_moved()
    {
        await using var node = await TestNode.StartAsync();
        var response = node.CallAsync(new Request(Start(node), "sleep") { Timeout = Timeout.InfiniteTimeSpan });

        await node.AdvanceAsync(TimeSpan.FromHours(1));

        Assert.That((await response).Text, Is.EqualTo("10"));
    }

    [Test]
    public async Task Delays_end_and_not_early()
    {
        await using var node = await TestNode.StartAsync(TimeProvider.System);

        var seen = (await node.CallAsync(Start(node), "delay")).Text.Split(' ');

        Assert.That(seen[0].Split(','), Is.EquivalentTo((string[])["20", "40", "60"]));
        Assert.That(int.Parse(seen[1]), Is.GreaterThanOrEqualTo(59));
    }

    [TestCase("pool", "100 kept True")]
    [TestCase("cancel", "Canceled")]
    [TestCase("finalizer", "finalized")]
    public async Task The_runtime_works_on_one_thread(string check, string expected)
    {
        await using var node = await TestNode.StartAsync(TimeProvider.System);

        Assert.That((await node.CallAsync(Start(node), check)).Text, Is.EqualTo(expected));
    }

    [Test]
    public async Task A_wait_that_nothing_can_end_throws_with_the_fix()
    {
        await using var node = await TestNode.StartAsync();

        Assert.That((await node.CallAsync(Start(node), "blocked")).Text, Does.Contain("one thread").And.Contain("Use await"));
    }

    [Test]
    public async Task The_console_prints_line_by_line_and_is_flushed_at_the_end()
    {
        await using var node = await TestNode.StartAsync();
        var guest = Start(node);

        await node.CallAsync(guest, "console");
        await node.Node.SendAsync(new Request(guest, "return"));
        var exit = await node.WaitForExitAsync(guest.Process);

        Assert.That(exit.Reason, Is.EqualTo(ProcessExitReason.Returned));
        Assert.That(
            node.Prints.Where(print => print.Source == guest.Process).Select(print => print.Text),
            Is.EqualTo((string[])["one 1 é😀", "two", "", "half a pair \ufffd", "error", "bytes é", "last words"]));
    }

    [TestCase("throw", "System.InvalidOperationException: The ledger is closed.", "at RuntimeChecks.Failures.Throw(", " in Failures.cs:line ")]
    [TestCase("throw-long", "System.InvalidOperationException: ééé", "at RuntimeChecks.Failures.Throw(")]
    [TestCase("throw-in-pool", "System.InvalidOperationException: The pool is dry.", "at RuntimeChecks.Failures.Throw(")]
    [TestCase("recurse", "System.StackOverflowException", "at RuntimeChecks.Failures.Recurse(")]
    [TestCase("hoard-large", "System.OutOfMemoryException", "at RuntimeChecks.Failures.Hoard(")]
    [TestCase("hoard-small", "out of memory")]
    [TestCase("exit", "exited without returning from Main")]
    [TestCase("missing-import", "an import that a component lacks", "mono_wasm_bind_js_import_ST")]
    [TestCase("fail-fast", "The books do not balance.")]
    public async Task A_failure_ends_the_process_with_a_report_in_the_log(string failure, params string[] expected)
    {
        await using var node = await TestNode.StartAsync(new NodeOptions { Limits = new() { MaxMemoryBytes = 32 << 20 } });
        var guest = Start(node);

        await node.Node.SendAsync(new Request(guest, failure));
        var exit = await node.WaitForExitAsync(guest.Process);
        var report = await node.WaitForPrintAsync("ended with error");

        Assert.That(exit.Reason, Is.EqualTo(ProcessExitReason.Failed));
        foreach (var text in expected)
            Assert.That(report.Text, Does.Contain(text));
    }

    private static Address Start(TestNode node, string name = "guest") =>
        node.AddProcess(name, node.Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "RuntimeChecks.wasm")));
}
