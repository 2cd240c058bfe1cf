namespace ProcessLib.Durability.Tests;

/// <summary>Limits that a package must not escape by spawning.</summary>
public sealed class ProcessLimitTests : LimitFixture
{
    [Test]
    public async Task The_states_of_a_package_are_bounded_together_and_across_boots()
    {
        using var home = new TempFolder();
        var options = Options with { Home = home.Path, Limits = new() { MaxPackageStateBytes = 30_000 } };
        Task Save(Probe probe, int bytes) => probe.RunAsync(process => process.SetStateBytes(new byte[bytes]));
        await Reboot(options);
        await Save(Test.AddProbe("ended"), 10_000);
        await Reboot(options);
        var (first, second) = (Test.AddProbe("first"), Test.AddProbe("second"));

        await Save(first, 10_000);
        await Save(first, 11_000);
        AssertEnds(Save(first, 12_000), "MaxPackageStateBytes");
        AssertEnds(Save(second, 0), "MaxPackageStateBytes");

        Assert.That(await first.RunAsync(process => process.GetStateBytes()), Has.Length.EqualTo(11_000));
        await Save(Test.AddProbe("first:other:test.os"), 20_000);
        await first.RunAsync(process => process.ClearState());
        await Save(second, 11_000);
    }

    [Test]
    public async Task One_package_cannot_take_all_of_the_processes()
    {
        await LimitTo(new() { MaxPackageProcesses = 3 });
        var parent = await AddParentAsync();
        Task<Address> Spawn() => parent.RunAsync(process => process.Spawn(NewChild));
        var child = await Spawn();
        await Spawn();

        AssertEnds(Spawn(), "MaxPackageProcesses");

        Test.AddProbe("a:other:test.os");
        Node.Kill(child.Process);
        await Spawn();
    }

    [Test]
    public async Task A_child_that_has_ended_counts_until_a_service_has_finished_with_it()
    {
        var slow = new SlowService();
        await Reboot(Options with { Services = [slow], Limits = new() { MaxPackageProcesses = 2 } });
        var parent = await AddParentAsync();
        Task<Address> Spawn() => parent.RunAsync(process => process.Spawn(NewChild));
        Child = process => process.Send(new Request(process.Local(slow.Id), "work"));
        await Test.WaitForExitAsync((await Spawn()).Process);

        AssertEnds(Spawn(), "MaxPackageProcesses");

        slow.Done.SetResult();
        await Test.WaitUntilIdleAsync();
        Assert.That((await Spawn()).Package, Is.EqualTo(parent.Address.Package));
    }

    [Test]
    public async Task What_a_parent_gives_a_child_is_bounded()
    {
        await LimitTo(new() { MaxCapabilityBytes = 10_000 });
        var parent = await AddParentAsync();
        var large = new Capability(parent.Address, new string('1', 6000));

        AssertEnds(parent.RunAsync(process => process.SaveCapabilities(large)), "MaxCapabilityBytes");
        AssertEnds(parent.RunAsync(process => process.Spawn(NewChild with { Capabilities = [large] })), "MaxCapabilityBytes");
        AssertEnds(parent.RunAsync(process => process.Spawn(NewChild with { Name = new string('a', 256) })), "255 characters");
        AssertEnds(
            parent.RunAsync(process =>
                process.Spawn(NewChild with { Grants = [.. Enumerable.Repeat(new CapabilityGrant(parent.Address.Process), 1001)] })),
            "1000 grants");
    }

    [Test]
    public async Task Grants_cannot_fill_the_store_of_another_process()
    {
        await LimitTo(new() { MaxCapabilityBytes = 20_000 });
        var (parent, victim) = (await AddParentAsync(), Test.AddProbe("victim:other:test.os"));
        var junk = Enumerable.Range(1, 200).Select(i => new CapabilityGrant(victim.Address.Process, $"{i}"));

        await parent.RunAsync(process => process.Spawn(NewChild with { Grants = [.. junk] }));

        await Test.WaitForPrintAsync("MaxCapabilityBytes");
        await victim.RunAsync(process => process.SaveCapabilities(new Capability(process.Address, new string('1', 4000))));
        var friend = Test.AddProbe("friend", definition => definition with { Grants = [new(victim.Address.Process)] });
        Assert.That(await victim.RunAsync(process => process.GetCapabilities()), Does.Contain(Capability.Messaging(friend.Address)));
    }

    [Test]
    public async Task Timers_that_outlast_their_setters_are_bounded_for_the_package()
    {
        await LimitTo(new() { MaxTimers = 2 });
        var asker = Test.AddProbe("asker:other:test.os");
        for (var i = 0; i < 3; i++)
        {
            var setter = Test.AddProcess($"setter{i}", process =>
            {
                process.Receive();
                process.Send(new Request(process.Local(SystemProcesses.Timer), """{"SetTimer":1000}""") { Inherit = true });
            });
            asker.Allow(setter);
            await asker.SendAsync(Ask(setter, "wake me"));
            await Test.WaitForExitAsync(setter.Process);
        }

        await Test.WaitForPrintAsync("refused a timer of fake.dev@setter2");
        Test.Clock.Advance(Second);
        Assert.That(asker.QueuedMessages, Is.EqualTo(2));
    }

    [Test]
    public async Task A_long_print_is_cut()
    {
        await LimitTo(new() { MaxPrintLength = 5 });
        await Test.AddProbe("talker").RunAsync(process => process.Print("0123456789"));
        Assert.That(Test.Prints.Single().Text, Is.EqualTo("01234 [cut]"));
    }

    private sealed class SlowService() : NodeService(ProcessId.Parse("slow:host:test.os"))
    {
        public TaskCompletionSource Done { get; } = new();

        public override bool IsPublic => true;

        protected override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) =>
            new(Done.Task.WaitAsync(cancellationToken));
    }
}
