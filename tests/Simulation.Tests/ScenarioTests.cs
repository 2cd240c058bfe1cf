namespace ProcessLib.Tests;

/// <summary>Our own apps and parts. eng/simulate runs many more seeds.</summary>
public sealed class ScenarioTests
{
    [TestCaseSource(typeof(Scenario), nameof(Scenario.Names))]
    public async Task What_must_hold_holds_under_faults_of_each_kind(string name)
    {
        List<string> lines = [];
        await Scenario.Named(name).RunAsync(1, Fuzz.Rounds(24), (_, trace) => lines.AddRange(trace));

        // A scenario that no fault can reach would pass anything.
        Assert.That(lines, Has.Some.EndsWith(" crashes").And.Some.Contains(" stalls for ").And.Some.EndsWith(" boots again"));
    }

    [TestCase("file-transfer", 42, Description = "The app crashes between spawning a worker and giving it its job.")]
    [TestCase("file-transfer", 580, Description = "The app restarts, and then its worker crashes.")]
    public Task A_seed_that_once_found_a_bug_passes(string name, int seed) => Scenario.Named(name).RunAsync(seed, 1);

    [Test]
    public async Task The_same_seed_gives_the_same_trace_in_another_program_that_competes_for_the_cores()
    {
        // The cheapest scenario that has nodes, packages, a page, a database and every kind of fault.
        const int Seeds = 200;
        var other = new Command("dotnet", typeof(Program).Assembly.Location, "upgrades", "1", $"{Seeds}", "--hashes")
        {
            Timeout = TimeSpan.FromMinutes(15),
        }.OutputAsync();

        // It begins with the later half, so that no seed follows the same ones in both programs.
        var hashes = new SortedDictionary<int, string>();
        foreach (var first in new[] { 1 + (Seeds / 2), 1 })
            await Scenario.Named("upgrades").RunAsync(first, Seeds / 2, (seed, trace) => hashes.Add(seed, Program.HashOf(trace)));

        Assert.That(
            (await other).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
            Is.EqualTo(hashes.Values));
        Assert.That(hashes.Values, Is.Unique.And.Count.EqualTo(Seeds));
    }
}
