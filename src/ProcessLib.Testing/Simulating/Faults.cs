namespace ProcessLib.Testing;

/// <summary>
/// What may go wrong in a <see cref="Simulation"/>. With none, the seed still picks the order and the usual small delays.
/// </summary>
[Flags]
public enum Faults
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>A process, or a link between nodes, stalls for up to a minute.</summary>
    Delays = 1,

    /// <summary>Two nodes lose what is on its way between them, and are offline to each other for up to two minutes.</summary>
    Cuts = 2,

    /// <summary>A response from another node never arrives.</summary>
    LostResponses = 4,

    /// <summary>A process that restarts, or that another has spawned, crashes just before or after it receives, saves or sends.</summary>
    ProcessCrashes = 8,

    /// <summary>A node dies at such a moment, as by a kill, and boots again within a minute.</summary>
    NodeCrashes = 16,

    /// <summary>All of these.</summary>
    All = Delays | Cuts | LostResponses | ProcessCrashes | NodeCrashes,
}
