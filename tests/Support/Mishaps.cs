using ProcessLib.Testing;

namespace ProcessLib.TestSupport;

/// <summary>Does at random what can befall two nodes: cuts, restarts and the passing of time.</summary>
/// <param name="network">Has both.</param>
/// <param name="nodes">The two. A restart replaces one here.</param>
/// <param name="start">Starts a stopped node again, by its name.</param>
/// <param name="random">Chooses.</param>
public sealed class Mishaps(TestNetwork network, TestNode[] nodes, Func<string, Task<TestNode>> start, Random random)
{
    /// <summary>It does not first wait for quiet, so what is on its way at that moment may be lost.</summary>
    public async Task OneAsync()
    {
        switch (random.Next(8))
        {
            case 0 or 1:
                network.Cut(nodes[0], nodes[1]);
                break;
            case 2 or 3:
                network.Heal(nodes[0], nodes[1]);
                break;
            case 4:
                var (index, names) = (random.Next(2), Array.ConvertAll(nodes, node => node.Node.Name));
                await nodes[index].DisposeAsync();
                nodes[index] = await start(names[index]);
                break;
            default:
                await network.AdvanceAsync(TimeSpan.FromSeconds(random.Next(40)));
                break;
        }
    }

    /// <summary>Ends the trouble, and waits out the longest try and pause.</summary>
    public Task EndAsync()
    {
        network.Heal(nodes[0], nodes[1]);
        return network.AdvanceAsync(TimeSpan.FromMinutes(3));
    }
}
