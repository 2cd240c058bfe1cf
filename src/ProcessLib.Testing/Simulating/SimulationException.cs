namespace ProcessLib.Testing;

/// <summary>
/// A seed has failed. The message has the cause, the faults that it takes, and the diagram. The inner exception is the test's.
/// </summary>
public sealed class SimulationException : Exception
{
    internal SimulationException(string message, Exception cause)
        : base(message, cause)
    {
    }

    /// <summary>The seed.</summary>
    public int Seed { get; internal init; }

    /// <summary>The faults that are left once each that the failure can do without has been left out. There may be none.</summary>
    public IReadOnlyList<string> Faults { get; internal init; } = [];

    /// <summary>The run with only those faults, as a sequence diagram in Mermaid.</summary>
    public string Diagram { get; internal init; } = "";

    /// <summary>All that happened in that run, as <see cref="Simulation.Trace"/> gives it.</summary>
    public IReadOnlyList<string> Trace { get; internal init; } = [];
}
