namespace ProcessLib.ReferenceHost;

/// <summary>How a package is doing at one moment. Its times and counts run from the node's start, through upgrades.</summary>
public sealed record PackageStatus
{
    internal PackageStatus()
    {
    }

    /// <summary>Whether the embedder has stopped it.</summary>
    public bool IsStopped { get; internal init; }

    /// <summary>What it may use.</summary>
    public Budget Budget { get; internal init; } = new();

    /// <summary>The CPU time of its components, and of their queries and large file operations.</summary>
    public TimeSpan CpuTime { get; internal init; }

    /// <summary>What counts against <see cref="Budget.MaxMemoryBytes"/>.</summary>
    public long MemoryBytes { get; internal init; }

    /// <summary>What counts against <see cref="Budget.MaxDiskBytes"/>.</summary>
    public long DiskBytes { get; internal init; }

    /// <summary>The time spent compiling what its processes spawned.</summary>
    public TimeSpan CompileTime { get; internal init; }

    /// <summary>Its prints and log events, as <see cref="Budget.MaxPrintsPerSecond"/> counts them.</summary>
    public long Prints { get; internal init; }

    /// <summary>Its requests that were let through to other nodes, and to services that reach outside.</summary>
    public long OutgoingRequests { get; internal init; }

    /// <summary>Its processes in order of id, with those of its manifest that have crashed and do not restart.</summary>
    public IReadOnlyList<ProcessStatus> Processes { get; internal init; } = [];
}

/// <summary>How a process is doing at one moment.</summary>
public sealed record ProcessStatus
{
    internal ProcessStatus(ProcessId id) => Id = id;

    /// <summary>The process.</summary>
    public ProcessId Id { get; }

    /// <summary>False if it has ended, even if it is about to restart.</summary>
    public bool IsRunning { get; internal init; }

    /// <summary>How often it has ended and been started again by its on-exit.</summary>
    public int Restarts { get; internal init; }

    /// <summary>The messages that wait in its mailbox.</summary>
    public int MailboxDepth { get; internal init; }

    /// <summary>How long ago it took its current message, or started. Null while it waits for the next one.</summary>
    public TimeSpan? BusyFor { get; internal init; }

    /// <summary>The report of its latest crash, if it has had one. The text is the guest's own.</summary>
    public string? LastError { get; internal init; }
}
