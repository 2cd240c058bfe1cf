using System.Runtime.CompilerServices;

namespace ProcessLib.Tests;

/// <summary>What the scenarios all do.</summary>
internal static class Steps
{
    private static readonly ConditionalWeakTable<Simulation, NodeOptions> Options = [];

    /// <summary>Gives the nodes of a scenario other options than the usual.</summary>
    public static void Use(this Simulation simulation, NodeOptions options) => Options.Add(simulation, options);

    /// <summary>Starts alice.os, bob.os and so on, each with the package.</summary>
    public static async Task<SimulatedNode[]> StartAsync(this Simulation simulation, int count, Func<SimulatedNode, Task> install)
    {
        List<SimulatedNode> nodes = [];
        foreach (var name in ((string[])["alice.os", "bob.os", "carol.os"])[..count])
        {
            nodes.Add(await simulation.StartNodeAsync(name, Options.TryGetValue(simulation, out var options) ? options : null));
            await install(nodes[^1]);
        }

        return [.. nodes];
    }

    /// <summary>Waits as a user does: mostly for a moment, and now and then for seconds.</summary>
    public static Task PauseAsync(this Simulation simulation) =>
        simulation.DelayAsync(TimeSpan.FromMilliseconds(simulation.Random.Next(1 << simulation.Random.Next(15))));

    public static SimulatedNode OtherThan(this Simulation simulation, SimulatedNode node, SimulatedNode[] all) =>
        all.Where(other => other != node).ElementAt(simulation.Random.Next(all.Length - 1));
}
