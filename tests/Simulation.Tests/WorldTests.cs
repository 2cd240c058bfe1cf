using System.Net;
using System.Net.WebSockets;
using ProcessLib.Eth;
using ProcessLib.Http;

namespace ProcessLib.Tests;

/// <summary>What a simulated process sees of time, chance, its links and the outside.</summary>
public sealed class WorldTests
{
    private static readonly string Errands = Guest.IdOf("errands");
    private static readonly SimulationOptions OneSeed = new() { Seeds = 1 };

    [Test]
    public async Task A_components_time_and_chance_follow_from_the_seed()
    {
        List<string> seen = [];
        foreach (var seed in new[] { 1, 2, 1 })
        {
            await RunCalmAsync(OneSeed with { FirstSeed = seed }, async (simulation, node) =>
            {
                var errands = node.Client<IErrands>(Errands, TimeSpan.FromHours(2));
                Assert.That(await errands.NapAsync(3600), Is.EqualTo(3600));
                Assert.That(
                    simulation.Now,
                    Is.EqualTo(new DateTimeOffset(2030, 1, 1, 1, 0, 0, TimeSpan.Zero)).Within(TimeSpan.FromSeconds(10)));
                seen.Add(errands.Look());
            });
        }

        Assert.That(seen[0], Is.EqualTo(seen[2]).And.StartWith("2030-01-01T01:00"));
        Assert.That(seen[0].Split(' ').Intersect(seen[1].Split(' ')), Is.Empty);
    }

    [Test]
    public Task Pages_and_sockets_reach_a_process_and_its_requests_reach_the_stubs() => RunCalmAsync(OneSeed, async (simulation, node) =>
    {
        var page = node.CreateHttpClient(Errands);
        page.DefaultRequestHeaders.Add("X-Mood", "calm");
        Assert.That(
            await (await page.PostAsync("/echo?say=a%20b", new StringContent("é"))).Content.ReadAsStringAsync(),
            Is.EqualTo("a b é calm"));
        Assert.That((await page.GetAsync("/absent")).StatusCode, Is.EqualTo(HttpStatusCode.NotFound));

        var socket = await node.ConnectWebSocketAsync(Errands);
        await socket.SendAsync("hi");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("HI"));
        await socket.SendAsync("bye");
        Assert.That(await socket.WaitForCloseAsync(), Is.EqualTo(WebSocketCloseStatus.NormalClosure));

        simulation.StubHttp("https://weather.example/*", request => HttpReply.Text($"sun in {request.Url.AbsolutePath}"));
        Assert.That(await node.Client<IErrands>(Errands).FetchAsync("https://weather.example/oslo"), Is.EqualTo("sun in /oslo"));
    });

    [Test]
    public Task A_package_can_run_in_process_where_a_debugger_works() => Simulation.RunAsync(OneSeed, async simulation =>
    {
        var loaded = 0;
        simulation.Faults = Faults.None;
        simulation.Use(new()
        {
            ProgramLoader = (_, _) =>
            {
                loaded++;
                return ProcessProgram.FromAssembly(typeof(IErrands).Assembly.Location);
            },
        });
        var errands = (await simulation.StartAsync(1, "errands"))[0].Client<IErrands>(Errands);

        Assert.That((errands.Visit(), loaded), Is.EqualTo((1, 1)));
    });

    [Test]
    public void A_request_that_no_stub_takes_fails_the_seed() => Assert.That(
        () => RunCalmAsync(OneSeed, (_, node) => node.Client<IErrands>(Errands).FetchAsync("http://127.0.0.1:9/out")),
        Throws.TypeOf<SimulationException>().With.Message.Contains("127.0.0.1:9/out"));

    [Test]
    public async Task Ethereum_is_the_tests_stubs()
    {
        List<string> seen = [];
        await Simulation.RunAsync(OneSeed, async simulation =>
        {
            simulation.StubEth("eth_blockNumber", _ => "\"0x2a\"");
            await StartReaderAsync(simulation);
            simulation.PushEth(SubscriptionKind.Logs, "{\"seen\":1}");
            await simulation.SettleAsync();
        });

        Assert.That(seen, Is.EqualTo(new[] { "42", """{"Ok":{"id":7,"result":{"seen":1}}}""" }));
        Assert.That(
            () => Simulation.RunAsync(OneSeed, StartReaderAsync),
            Throws.TypeOf<SimulationException>().With.Message.Contains("eth_blockNumber, which has no stub"));

        Task StartReaderAsync(Simulation simulation) => StartAsync(simulation, "alice.os", void (process) =>
        {
            var chain = process.Eth.Chain(1);
            seen.Add($"{chain.GetBlockNumber()}");
            chain.Subscribe(7, new LogFilter());
            seen.Add(((IncomingRequest)process.Receive()).Text);
        });
    }

    [Test]
    public async Task One_senders_messages_keep_their_order_and_come_at_most_once_while_two_senders_mix()
    {
        HashSet<string> orders = [];
        var lost = 0;
        await Simulation.RunAsync(new() { Seeds = Fuzz.Rounds(60) }, async simulation =>
        {
            List<(string Node, int Number)> heard = [];
            var next = new Dictionary<string, int> { ["alice.os"] = 0, ["bob.os"] = 0, ["carol.os"] = 0 };
            foreach (var name in next.Keys.ToList())
                await StartAsync(simulation, name, Run);
            await simulation.DelayAsync(TimeSpan.FromMinutes(2));
            await simulation.SettleAsync();

            foreach (var sender in heard.GroupBy(each => each.Node, each => each.Number))
                Assert.That(sender, Is.Ordered.And.Unique);
            orders.Add(string.Concat(heard.Select(each => each.Node[0])));
            lost += next.Values.Sum() - heard.Count;

            void Run(ProcessContext process)
            {
                var us = process.Address.Node;

                // All wake as the minute turns.
                process.Sleep(TimeSpan.FromMilliseconds(60_000 - (simulation.Now.ToUnixTimeMilliseconds() % 60_000)));
                while (us != "alice.os" && next[us] < 10)
                    process.Send(new Request(process.Address.Process.At("alice.os"), $"{next[us]++}"));
                while (true)
                {
                    if (process.Receive() is IncomingRequest request)
                        heard.Add((request.Source.Node, int.Parse(request.Text, provider: null)));
                }
            }
        });

        Assert.That(orders, Has.Count.GreaterThan(30));
        Assert.That(lost, Is.Positive);
    }

    [Test]
    public async Task What_was_saved_outlives_each_crash_of_its_node()
    {
        var boots = 0;
        await Simulation.RunAsync(new() { Seeds = 4 }, async simulation =>
        {
            simulation.Faults = Faults.NodeCrashes;
            var errands = (await simulation.StartAsync(1, "errands"))[0].Client<IErrands>(Errands);
            List<int> counts = [];
            while (counts.Count < 60)
            {
                await simulation.TryAsync(() =>
                {
                    counts.Add(errands.Visit());
                    return Task.CompletedTask;
                });
            }

            Assert.That(counts, Is.Ordered.And.Unique);
            boots += simulation.Trace.Count(line => line.EndsWith("boots again", StringComparison.Ordinal));
        });

        Assert.That(boots, Is.Positive);
    }

    private static Task RunCalmAsync(SimulationOptions options, Func<Simulation, SimulatedNode, Task> test) =>
        Simulation.RunAsync(options, async simulation =>
        {
            simulation.Faults = Faults.None;
            await test(simulation, (await simulation.StartAsync(1, "errands"))[0]);
        });

    private static Task<SimulatedNode> StartAsync(Simulation simulation, string node, Action<ProcessContext> main) =>
        simulation.StartNodeAsync(node, new NodeOptions
        {
            Processes = _ =>
            [
                new("own:simulated:test.os", ProcessProgram.InProcess(main))
                {
                    IsPublic = true,
                    Capabilities = [Capability.Network(node), Capability.Messaging(SystemProcesses.Eth.At(node))],
                    Grants = [new(SystemProcesses.Eth), new(SystemProcesses.Timer)],
                },
            ],
        });
}
