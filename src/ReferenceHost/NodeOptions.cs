using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace ProcessLib.ReferenceHost;

/// <summary>How to start a <see cref="Node"/>.</summary>
public sealed partial record NodeOptions
{
    /// <summary>The node's name: lower-case letters, digits, <c>-</c> and <c>.</c>. Defaults to <c>fake.dev</c>.</summary>
    public string Name { get; init; } = "fake.dev";

    /// <summary>
    /// The folder of the node's data, which one node uses at a time. Defaults to a temporary one, deleted when the node stops.
    /// </summary>
    public string? Home { get; init; }

    /// <summary>
    /// Whether a write is acknowledged only once it is on the disk. Defaults to false: it then survives the end of the host,
    /// even by a kill, but a power cut can lose the latest writes.
    /// </summary>
    public bool FlushToDisk { get; init; }

    /// <summary>The highest level of print that is shown, from 0 to 3. Defaults to 0. The log gets every print.</summary>
    public int Verbosity { get; init; }

    /// <summary>Subscribed to <see cref="Node.Printed"/> before the node boots, so that it misses nothing.</summary>
    public Action<Printout>? OnPrint { get; init; }

    /// <summary>Where the node logs. Defaults to nowhere.</summary>
    public ILoggerFactory LoggerFactory { get; init; } = NullLoggerFactory.Instance;

    /// <summary>The clock of timeouts, timers and restarts. Defaults to the system's.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Bounds on what processes and peers can make the node hold.</summary>
    public NodeLimits Limits { get; init; } = new();

    /// <summary>How components are compiled and run.</summary>
    public WasmOptions Wasm { get; init; } = new();

    /// <summary>The embedder's services. One with the id of a built-in service replaces it.</summary>
    public IReadOnlyList<NodeService> Services { get; init; } = [];

    /// <summary>The ids of the services that a node comes with, such as <c>vfs:distro:sys</c>.</summary>
    public static IReadOnlyList<string> BuiltInServices => ReferenceHost.BuiltInServices.Ids;

    /// <summary>Those of <see cref="BuiltInServices"/> to leave out. A request to one then fails at once. Defaults to none.</summary>
    public IReadOnlyList<string> DisabledServices { get; init; } = [];

    /// <summary>
    /// Gets the VFS path and the bytes of each file that is about to become a process, and may give a program to run in its place.
    /// For null, the default, the file is loaded as a component.
    /// </summary>
    public Func<string, ReadOnlyMemory<byte>, ProcessProgram?>? ProgramLoader { get; init; }

    /// <inheritdoc cref="CoreOptions.WrapHost"/>
    /// <remarks>It sees Hyperware's names and bodies, whatever the program's <see cref="Dialect"/>.</remarks>
    public Func<IProcessHost, ProcessProgram, IProcessHost>? WrapHost { get; init; }

    internal Scheduler? Scheduler { get; init; }

    internal Randomness? Randomness { get; init; }

    /// <inheritdoc cref="CoreOptions.RunProgram"/>
    internal Action<ProcessProgram, IProcessHost>? RunProgram { get; init; }

    /// <summary>Whether the node will have a service that is built in, or one of the embedder's in its place.</summary>
    internal bool Has(ProcessId service) => !DisabledServices.Contains(service.ToString()) || Services.Any(own => own.Id == service);
}
