namespace ProcessLib.Testing;

/// <summary>Something that takes turns: a thread, a node's services, or the test.</summary>
/// <param name="name">Is the same in each run of a seed, and unlike any other's.</param>
/// <param name="seed">The seed.</param>
/// <param name="node">The run of a node that it ends with, if any.</param>
internal sealed class Actor(string name, int seed, NodeScheduler? node)
{
    public string Name => name;

    public NodeScheduler? Node => node;

    /// <summary>Decides how long it waits for each turn.</summary>
    public Dice Waits { get; } = new(seed, "waits of " + name);

    /// <summary>Its ids and random bytes.</summary>
    public Dice Draws => field ??= new(seed, "draws of " + name);

    /// <summary>Makes its turn end, if that can be done. It is called from another thread.</summary>
    public Action? Interrupt { get; set; }
}
