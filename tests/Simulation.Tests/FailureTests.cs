namespace ProcessLib.Tests;

/// <summary>What a simulation says when a seed fails, or when a test steps outside it.</summary>
public sealed class FailureTests
{
    private static readonly string Errands = Guest.IdOf("errands");

    [Test]
    public void A_failure_gives_its_seed_its_cause_its_faults_and_a_diagram()
    {
        var failure = Fail(async simulation =>
        {
            simulation.Faults = Faults.LostResponses;
            var nodes = await simulation.StartAsync(2, "hope-bug");
            var (bob, answers) = ($"bob.os@{Guest.IdOf("hope-bug")}", 0);
            for (var call = 0; call < 12; call++)
                answers += await simulation.TryAsync(() => nodes[0].CallAsync<Work, long>(bob, new Work.Read())) ? 1 : 0;
            Assert.That(answers, Is.GreaterThan(10), "Too few answers.");
        }, new() { Seeds = 100 });

        Assert.That(failure.Faults, Has.Count.EqualTo(2).And.All.EndWith("bob.os loses a response to alice.os"));
        Assert.That(failure.InnerException, Is.TypeOf<AssertionException>());
        Assert.That(
            failure.Message,
            Does.StartWith($"Seed {failure.Seed} fails. To run only that seed, set PROCESSLIB_SEEDS={failure.Seed}.")
                .And.Contain("Too few answers.")
                .And.Match("It takes 2 of the seed's [3-8] faults")
                .And.EndWith($"```mermaid\n{failure.Diagram}\n```\n"));
        Assert.That(failure.Diagram, Does.StartWith("sequenceDiagram\n    participant p0 as test\n    participant p1 as alice.os ")
            .And.Match(@"p0->>p\d: ""Read""").And.Match(@"p\d-xp\d: 0"));
    }

    [Test]
    public void A_messages_text_stays_text_in_the_diagram()
    {
        var failure = Fail(async simulation =>
        {
            var node = await StartAsync(simulation);
            await node.CallAsync(Ask("a;b\nend <b>#%%`"));
        });

        Assert.That(failure.Diagram, Does.Contain("p0->>p1: a#59;b?end #60;b#62;#35;#37;#37;#96;"));
    }

    [Test]
    public async Task A_crash_of_its_own_fails_the_seed_unless_that_is_allowed()
    {
        Assert.That(
            Fail(CrashAsync).Message,
            Does.Contain("crashed by itself").And.Contain("It had 0 visits.").And.Contain("It takes no fault."));
        await Simulation.RunAsync(new() { Seeds = 1, AllowCrashes = true }, CrashAsync);

        static async Task CrashAsync(Simulation simulation)
        {
            var node = await StartAsync(simulation);
            await simulation.TryAsync(() => node.CallAsync(Ask("""{"CrashAfter":0}""")));
            await simulation.SettleAsync();
        }
    }

    [Test]
    public void An_endless_loop_is_stopped_and_named()
    {
        var options = new SimulationOptions { Patience = TimeSpan.FromSeconds(10) };
        var failure = Fail(async simulation => (await StartAsync(simulation)).Client<IErrands>(Errands).Spin(), options);
        Assert.That(failure.Message, Does.Contain("One turn, of errands"));
    }

    [Test]
    public void Waiting_for_the_real_world_is_named() => Assert.That(
        Fail(_ => new TaskCompletionSource().Task).Message,
        Does.Contain("had not ended after 1.00:00:00 of virtual time"));

    [Test]
    public void Another_thread_may_not_use_the_simulation() => Assert.That(
        Fail(simulation =>
        {
            var thread = new Thread(() => Assert.Throws<InvalidOperationException>(() => simulation.DelayAsync(TimeSpan.Zero)));
            thread.Start();
            thread.Join();
            return Task.CompletedTask;
        }).Message,
        Does.Contain("Something ran outside the simulation"));

    [Test]
    public void A_test_that_does_not_repeat_itself_is_told_so()
    {
        var failure = Fail(async simulation => await (await StartAsync(simulation)).CallAsync(Ask($"{Guid.NewGuid()}")));
        Assert.That(failure.Message, Does.Contain("did not repeat itself"));
    }

    [TestCase(null, "5 6 7")]
    [TestCase("17", "17")]
    [TestCase(" 2 - 4 ", "2 3 4")]
    [TestCase("2147483647", "2147483647")]
    [TestCase("4-2", null)]
    [TestCase("-1", null)]
    [TestCase("all", null)]
    [NonParallelizable]
    public async Task The_environment_chooses_the_seeds(string? variable, string? expected)
    {
        var (before, seeds) = (Environment.GetEnvironmentVariable("PROCESSLIB_SEEDS"), new List<int>());
        Environment.SetEnvironmentVariable("PROCESSLIB_SEEDS", variable);
        var run = Simulation.RunAsync(new() { FirstSeed = 5, Seeds = 3 }, simulation =>
        {
            seeds.Add(simulation.Seed);
            return Task.CompletedTask;
        });
        Environment.SetEnvironmentVariable("PROCESSLIB_SEEDS", before);

        if (expected is null)
            Assert.That(() => run, Throws.TypeOf<FormatException>().With.Message.Contains("such as 1-10000"));
        else
            await run;
        Assert.That(string.Join(' ', seeds), Is.EqualTo(expected ?? ""));
    }

    private static Request Ask(string body) => new(Address.Parse($"alice.os@{Errands}"), body);

    private static SimulationException Fail(Func<Simulation, Task> test, SimulationOptions? options = null) =>
        Assert.ThrowsAsync<SimulationException>(() => Simulation.RunAsync(options ?? new() { Seeds = 1 }, test))!;

    private static async Task<SimulatedNode> StartAsync(Simulation simulation)
    {
        simulation.Faults = Faults.None;
        return (await simulation.StartAsync(1, "errands"))[0];
    }
}
