namespace ProcessLib.Tests;

/// <summary>One of our own apps or parts, with a workload and what must hold of it whatever goes wrong.</summary>
internal sealed record Scenario(string Name, Func<Simulation, Task> Test)
{
    public static IReadOnlyList<Scenario> All { get; } =
    [
        new("chess", ChessScenario.RunAsync),
        new("chat", ChatScenario.RunAsync),
        new("file-transfer", FileTransferScenario.RunAsync),
        new("reliable", BankScenario.RunAsync),
        new("channels", ChannelScenario.RunAsync) { AllowCrashes = true },
        new("upgrades", UpgradeScenario.RunAsync) { AllowCrashes = true },
    ];

    public static IEnumerable<string> Names => All.Select(scenario => scenario.Name);

    public bool AllowCrashes { get; init; }

    public static Scenario Named(string name) => All.Single(scenario => scenario.Name == name);

    /// <summary>Gives each seed's trace.</summary>
    public async Task RunAsync(int first, int count, Action<int, IReadOnlyList<string>>? onTrace = null) =>
        await Simulation.RunAsync(new() { FirstSeed = first, Seeds = count, AllowCrashes = AllowCrashes }, async simulation =>
        {
            await Test(simulation);
            onTrace?.Invoke(simulation.Seed, simulation.Trace);
        });
}
