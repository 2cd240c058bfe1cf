namespace ProcessLib.Tests;

/// <summary>Each bug of <see cref="Planted"/> is found, with the faults that it takes, and its mend passes the same seeds.</summary>
public sealed class PlantedBugTests
{
    [TestCase(Bug.LostUpdate, null)]
    [TestCase(Bug.Crossing, null)]
    [TestCase(Bug.Triangle, null)]
    [TestCase(Bug.Retry, "is cut off|crashes|loses a response")]
    [TestCase(Bug.Refund, "is cut off|crashes|loses a response")]
    [TestCase(Bug.Hope, "is cut off|crashes")]
    [TestCase(Bug.EarlyAnswer, "crashes")]
    [TestCase(Bug.SaveThenSend, "crashes")]
    public async Task It_is_found(Bug bug, string? fault)
    {
        var found = Assert.ThrowsAsync<SimulationException>(() => RunAsync(bug, "bug", new() { Seeds = 500 }));
        TestContext.Out.WriteLine($"{bug}: seed {found.Seed}, {string.Join("; ", found.Faults)}");

        Assert.That(found.InnerException, Is.TypeOf<InvalidDataException>(), found.Message);
        Assert.That(found.Faults, fault is null ? Is.Empty : Has.Count.AtMost(2).And.Some.Match(fault));
        Assert.That(found.Message, Does.Not.Contain("did not repeat"));
        await RunAsync(bug, "mended", new() { Seeds = Math.Max(found.Seed, 8) });
    }

    private static Task RunAsync(Bug bug, string state, SimulationOptions options) => Simulation.RunAsync(options, async simulation =>
    {
        var name = $"{bug.ToString().ToLowerInvariant()}-{state}";
        var nodes = await simulation.StartAsync(bug == Bug.Triangle ? 3 : 2, name);
        var (alice, bob, answered) = (nodes[0], nodes[1], 0);

        // These three need no fault, and their mends promise nothing under one.
        if (bug is Bug.LostUpdate or Bug.Crossing or Bug.Triangle)
            simulation.Faults = Faults.None;
        await Task.WhenAll(GiveAsync(alice, bob), bug == Bug.Crossing ? GiveAsync(bob, alice) : GiveAsync(alice, bob));
        await simulation.SettleAsync();

        var (ours, theirs) = (await TotalAsync(alice), await TotalAsync(bob));
        var holds = bug switch
        {
            Bug.LostUpdate or Bug.EarlyAnswer => ours >= answered,
            Bug.Crossing => ours + theirs == 1,
            Bug.Triangle => theirs == answered,
            _ => ours + theirs == 0,
        };
        Check.That(holds, $"After {answered} answers, Alice has {ours} and Bob has {theirs}.");

        async Task GiveAsync(SimulatedNode from, SimulatedNode to)
        {
            await simulation.PauseAsync();
            if (await simulation.TryAsync(() => from.CallAsync<Work, bool>(Guest.IdOf(name), new Work.Give(to.Name))))
                answered++;
        }

        Task<long> TotalAsync(SimulatedNode node) => node.CallAsync<Work, long>(Guest.IdOf(name), new Work.Read());
    });
}
