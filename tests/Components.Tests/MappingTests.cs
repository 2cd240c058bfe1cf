namespace Components.Tests;

/// <summary>These count the whole program's mappings, so nothing runs beside them.</summary>
[NonParallelizable]
[Platform("Linux")]
public class MappingTests
{
    [Test]
    public async Task Runs_that_have_ended_leave_no_mappings([Values(WasmLinking.Direct, WasmLinking.General)] WasmLinking linking)
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { Wasm = new() { Linking = linking } });
        var programs = new[] { "", "(drop (i32.load (i32.const -4)))" }.Select(body => test.Node.LoadComponent(Wat.Process(body), "brief")).ToList();

        var (before, after) = (await RunAsync(100), await RunAsync(400));

        Assert.That(after - before, Is.LessThan(200));

        async Task<long> RunAsync(int count)
        {
            for (var i = 0; i < count; i++)
            {
                test.AddProcess("brief", programs[i % 2]);
                await test.WaitUntilIdleAsync();
            }

            return MappingBudget.CountInUse();
        }
    }

    [Test]
    public async Task A_start_near_the_systems_limit_is_refused_until_others_end()
    {
        using var components = new ComponentLoader();
        var program = components.Load(Wat.Process("(call $receive (i32.const 2000))"), "waiter");
        var limit = MappingBudget.CountInUse() + 4000 + 1000;
        await using var node = await CoreNode.StartAsync(new() { Mappings = new MappingBudget(() => limit) });
        var started = new List<Address>();

        var error = Assert.Throws<InvalidOperationException>(() =>
        {
            while (started.Count < 1000)
                started.Add(node.StartProcess(new($"p{started.Count}:a:b.os", program)));
        });

        Assert.That(error!.Message, Does.Contain("vm.max_map_count"));
        Assert.That(started, Has.Count.GreaterThan(20));
        foreach (var instance in node.Kernel.Table.All.Select(entry => entry.Endpoint).OfType<ProcessInstance>().ToList())
            Assert.That(node.Kill(instance.Address.Process) && instance.Thread!.Join(TimeSpan.FromMinutes(1)));
        node.StartProcess(new("again:a:b.os", program));
    }
}
