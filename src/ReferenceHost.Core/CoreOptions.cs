using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace ProcessLib.ReferenceHost;

/// <summary>How to start a <see cref="CoreNode"/>.</summary>
public sealed record CoreOptions
{
    /// <summary>The node's name: lower-case letters, digits, <c>-</c> and <c>.</c>. Defaults to <c>fake.dev</c>.</summary>
    public string Name { get; init; } = "fake.dev";

    /// <summary>A folder for services that keep files, as their <see cref="ServiceContext.Home"/>. The node itself writes none.</summary>
    public string? Home { get; init; }

    /// <summary>The highest level of print that is shown, from 0 to 3. Defaults to 0. The log gets every print.</summary>
    public int Verbosity { get; init; }

    /// <summary>Subscribed to <see cref="CoreNode.Printed"/> before the node boots, so that it misses nothing.</summary>
    public Action<Printout>? OnPrint { get; init; }

    /// <summary>Where the node logs. Defaults to nowhere.</summary>
    public ILoggerFactory LoggerFactory { get; init; } = NullLoggerFactory.Instance;

    /// <summary>The clock of timeouts, timers and restarts. Defaults to the system's.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Bounds on what processes can make the node hold.</summary>
    public NodeLimits Limits { get; init; } = new();

    /// <summary>The embedder's services. One with the id of the timer or the state service replaces it.</summary>
    public IReadOnlyList<NodeService> Services { get; init; } = [];

    /// <summary>
    /// Gives the program at a path when a process spawns another, or null if there is none. It also gets the file's bytes, if they came
    /// with a kernel command. Without it, processes can start no others.
    /// </summary>
    public Func<string, ReadOnlyMemory<byte>, ProcessProgram?>? ProgramLoader { get; init; }

    /// <summary>
    /// Called as each run of a process starts, on its thread. It gets the node as that process would see it, and the program, and gives
    /// what the program sees instead: most often a <see cref="ProcessHostWrapper"/>.
    /// </summary>
    public Func<IProcessHost, ProcessProgram, IProcessHost>? WrapHost { get; init; }

    // The seams that the other packages of the host use.

    internal bool FlushToDisk { get; init; }

    internal IReadOnlyList<ProcessId> LeftOut { get; init; } = [];

    internal INodeStore? Store { get; init; }

    internal ProgramSource? Programs { get; init; }

    internal Scheduler? Scheduler { get; init; }

    internal Randomness? Randomness { get; init; }

    /// <summary>
    /// Runs each program in the kernel's place. Unlike a wrapper, it is on the program's side of a dialect, and sees it end.
    /// </summary>
    internal Action<ProcessProgram, IProcessHost>? RunProgram { get; init; }

    internal MappingBudget Mappings { get; init; } = MappingBudget.OfProgram;

    /// <summary>The real time that stopping gives each process and service. Only one that ignores the node uses it up.</summary>
    internal TimeSpan StopPatience { get; init; } = TimeSpan.FromSeconds(10);

    /// <exception cref="NodeStartException">The name or a limit is invalid.</exception>
    internal static void Check(string name, NodeLimits limits)
    {
        if (!IdSyntax.IsValidNode(name) || name == Address.OurNode)
            throw new NodeStartException(
                $"'{name}' cannot name a node. Use lower-case letters, digits, '-' and '.', as in fake.dev; 'our' is reserved.");
        limits.Check();
    }
}
