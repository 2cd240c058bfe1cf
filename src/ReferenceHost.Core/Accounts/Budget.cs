namespace ProcessLib.ReferenceHost;

/// <summary>
/// What all the processes of one package may use together. A limit that is null, as each is by default, leaves only the node's
/// <see cref="NodeLimits"/>. The CPU and memory of in-process programs are not counted.
/// </summary>
public sealed record Budget
{
    internal const int UsualShares = 100;

    /// <summary>Its weight while the cores are all wanted. The rest of the program weighs 100, and so does a package by default.</summary>
    public int CpuShares { get; init; } = UsualShares;

    /// <summary>The CPU time that a process may use between taking one message and the next. More ends it.</summary>
    public TimeSpan? MaxCpuPerMessage { get; init; }

    /// <summary>Its components' code and memories, and what the node keeps of their requests and responses. Growth past it fails.</summary>
    public long? MaxMemoryBytes { get; init; }

    /// <summary>Its states, files and databases. A write past it fails.</summary>
    public long? MaxDiskBytes { get; init; }

    /// <summary>Its processes. A spawn past it ends the parent.</summary>
    public int? MaxProcesses { get; init; }

    /// <summary>The time that the node spends compiling what its processes spawn. Once that is used up, such a spawn fails.</summary>
    public TimeSpan? MaxCompileTimePerHour { get; init; }

    /// <summary>Its prints and log events, of which each 1,000 characters count as one. A process that prints more waits.</summary>
    public int? MaxPrintsPerSecond { get; init; }

    /// <summary>Its requests to other nodes, and to services that reach outside, such as HTTP and Ethereum. More are refused.</summary>
    public int? MaxOutgoingRequestsPerSecond { get; init; }

    /// <summary>Names every value that is out of range, or gives null.</summary>
    internal string? FindProblems()
    {
        (string Name, long? Value)[] values =
        [
            (nameof(CpuShares), CpuShares),
            (nameof(MaxCpuPerMessage), MaxCpuPerMessage?.Ticks),
            (nameof(MaxMemoryBytes), MaxMemoryBytes),
            (nameof(MaxDiskBytes), MaxDiskBytes),
            (nameof(MaxProcesses), MaxProcesses),
            (nameof(MaxCompileTimePerHour), MaxCompileTimePerHour?.Ticks),
            (nameof(MaxPrintsPerSecond), MaxPrintsPerSecond),
            (nameof(MaxOutgoingRequestsPerSecond), MaxOutgoingRequestsPerSecond),
        ];
        var bad = values.Where(each => each.Value <= 0).Select(each => $"{nameof(Budget)}.{each.Name}").ToList();
        return bad.Count == 0 ? null : $"{string.Join(" and ", bad)} must be more than zero. For no limit, leave a value unset.";
    }

    /// <exception cref="ArgumentException">A value is out of range.</exception>
    internal Budget Checked(string parameter) => FindProblems() is { } problems ? throw new ArgumentException(problems, parameter) : this;
}
