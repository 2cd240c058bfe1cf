namespace ProcessLib.Tests;

/// <summary>What the kernel itself counts: prints, requests to the outside, processes, and the messages that it keeps.</summary>
public sealed class BudgetTests : NodeFixture
{
    private static readonly PackageId Tenant = new("tenant", "test.os");

    protected override NodeOptions Options => With(new());

    private PackageStatus Status => Node.GetStatus()[Tenant];

    [Test]
    public async Task A_package_that_prints_too_fast_waits_and_loses_no_line_while_others_print()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxPrintsPerSecond = 10 });
        foreach (var name in new[] { "a", "b" })
            Test.AddProcess($"{name}:{Tenant}", process => Enumerable.Range(0, 15).ToList().ForEach(i => process.Print($"line {name}{i}")));
        await Test.AddProbe("other").RunAsync(process => process.Print("unhindered"));

        await Test.WaitUntilIdleAsync();
        Assert.That(Printed("line "), Is.EqualTo(10));
        await Test.AdvanceAsync(Second);
        Assert.That(Printed("line "), Is.EqualTo(20));
        await Test.AdvanceAsync(Second);
        Assert.That((Printed("line "), Printed("unhindered"), Status.Prints), Is.EqualTo((30, 1, 30L)));
    }

    [Test]
    public async Task A_long_print_counts_for_several_and_its_wait_ends_with_a_kill()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxPrintsPerSecond = 10 });
        var process = Test.AddProcess($"a:{Tenant}", process => process.Print(new string('x', 10_001)));
        await Test.WaitUntilIdleAsync();
        Assert.That((Printed("xxx"), Status.Prints), Is.EqualTo((0, 11L)));

        var thread = ((ProcessInstance)Node.Kernel.Table.Find(process)!.Endpoint!).Thread!;
        Node.Kill(process.Process);
        Assert.That(thread.Join(Test.Patience));
    }

    [Test]
    public async Task Requests_to_the_outside_are_refused_past_the_rate_and_local_ones_are_not()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxOutgoingRequestsPerSecond = 3 });
        var (first, second, other) = (Test.AddProbe($"a:{Tenant}"), Test.AddProbe($"b:{Tenant}"), Test.AddProbe("other"));
        var echo = Test.AddProcess("echo", Programs.Echo);
        await first.CallAsync(Ask(Local(Gateway.Name), ""));
        await second.CallAsync(Ask(Local(Gateway.Name), ""));
        await second.SendAsync(new Request(Address.Parse("far.os@a:b:c"), ""));

        var refusal = Assert.ThrowsAsync<SendException>(() => first.CallAsync(Ask(Local(Gateway.Name), "")));
        Assert.That(refusal.Message, Does.Contain("Budget.MaxOutgoingRequestsPerSecond"));
        Assert.That((await first.CallAsync(Ask(echo, "local"))).Text, Is.EqualTo("local"));
        await other.CallAsync(Ask(Local(Gateway.Name), ""));

        await Test.AdvanceAsync(Second);
        await first.CallAsync(Ask(Local(Gateway.Name), ""));
        Assert.That(Status.OutgoingRequests, Is.EqualTo(4));
    }

    [Test]
    public async Task The_nodes_totals_hold_for_all_packages_together()
    {
        await Reboot(With(new() { MaxTotalOutgoingRequestsPerSecond = 2, MaxTotalPrintsPerSecond = 4 }));
        var (first, second, barred) = (Test.AddProbe($"a:{Tenant}"), Test.AddProbe("other"), Test.AddProbe("barred", Bare));
        Assert.ThrowsAsync<SendException>(() => barred.CallAsync(Ask(Local(Gateway.Name), "")));
        await first.CallAsync(Ask(Local(Gateway.Name), ""));
        await second.CallAsync(Ask(Local(Gateway.Name), ""));
        var refusal = Assert.ThrowsAsync<SendException>(() => second.CallAsync(Ask(Local(Gateway.Name), "")));
        Assert.That(refusal.Message, Does.Contain("MaxTotalOutgoingRequestsPerSecond"));

        foreach (var name in new[] { "a:one:test.os", "a:two:test.os" })
            Test.AddProcess(name, process => Enumerable.Range(0, 3).ToList().ForEach(i => process.Print($"line {i}")));
        await Test.WaitUntilIdleAsync();
        Assert.That(Printed("line "), Is.EqualTo(4));
    }

    [Test]
    public async Task A_process_past_the_budget_does_not_start()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxProcesses = 1 });
        var first = Test.AddProbe($"a:{Tenant}");
        Assert.That(
            Assert.Throws<InvalidOperationException>(() => Test.AddProbe($"b:{Tenant}")).Message, Does.Contain("Budget.MaxProcesses"));

        Node.Kill(first.Address.Process);
        Test.AddProbe($"b:{Tenant}");
        Assert.That(Status.Processes.Select(process => process.Id.Name), Is.EqualTo(new[] { "b" }));
    }

    [Test]
    public async Task Requests_that_the_node_keeps_count_as_memory_until_their_process_ends()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 8 << 20 });
        var sink = Test.AddProbe("sink");
        var hoarder = Test.AddProbe($"a:{Tenant}");
        await hoarder.SendAsync(new Request(sink.Address, new byte[6 << 20]) { Timeout = Second });
        Assert.That(Status.MemoryBytes, Is.InRange(5 << 20, 6 << 20));

        var second = Test.AddProcess(
            $"b:{Tenant}", process => process.Send(new Request(sink.Address, new byte[6 << 20]) { Timeout = Second }));
        Assert.That((await Test.WaitForExitAsync(second.Process)).Error, Does.Contain("8 MiB").And.Contain("Budget.MaxMemoryBytes"));

        Node.Kill(hoarder.Address.Process);
        Assert.That(Status.MemoryBytes, Is.Zero);
    }

    [Test]
    public async Task Unread_responses_count_too()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxMemoryBytes = 8 << 20 });
        var source = Test.AddProbe("source");
        var reader = Test.AddProbe($"a:{Tenant}");
        for (var i = 0; i < 2; i++)
        {
            await reader.SendAsync(Ask(source.Address, ""));
            await source.RespondAsync(await source.NextRequestAsync(), new Response(new byte[6 << 20]));
        }

        await reader.NextResponseAsync();
        await reader.NextErrorAsync();
        await Test.WaitForPrintAsync("Budget.MaxMemoryBytes");
        Assert.That(Status.MemoryBytes, Is.Zero);
    }

    [Test]
    public void Every_bad_value_is_named()
    {
        var budget = new Budget { CpuShares = 0, MaxCpuPerMessage = TimeSpan.Zero, MaxDiskBytes = -1 };
        Assert.That(
            Assert.ThrowsAsync<ArgumentException>(() => Node.SetBudgetAsync(Tenant, budget)).Message,
            Does.StartWith("Budget.CpuShares and Budget.MaxCpuPerMessage and Budget.MaxDiskBytes must be more than zero."));
        Assert.That(
            Assert.ThrowsAsync<NodeStartException>(() => Node.StartAsync(new() { DefaultBudget = budget })).Message,
            Does.Contain("DefaultBudget"));
        Assert.That(
            Assert.ThrowsAsync<NodeStartException>(
                () => Node.StartAsync(With(new() { MaxTotalCores = double.NaN, MaxTotalDiskBytes = 0 }))).Message,
            Does.Contain("MaxTotalCores").And.Contain("MaxTotalDiskBytes"));
    }

    private static NodeOptions With(NodeLimits limits) => new() { Limits = limits, Services = [new Gateway()] };

    private int Printed(string text) => Test.Prints.Count(print => print.Text.StartsWith(text, StringComparison.Ordinal));

    private sealed class Gateway() : NodeService(ProcessId.Parse(Name))
    {
        public const string Name = "gateway:host:test.os";

        public override bool ReachesOutside => true;

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.Respond(new Response("sent"));
            return default;
        }
    }
}
