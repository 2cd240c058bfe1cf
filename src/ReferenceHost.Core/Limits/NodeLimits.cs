namespace ProcessLib.ReferenceHost;

/// <summary>Bounds on what processes and peers can make a node hold. Those of a service that the node lacks do nothing.</summary>
public sealed partial record NodeLimits
{
    /// <summary>A component's memory. Growth past it fails in the guest. Defaults to 256 MiB.</summary>
    public long MaxMemoryBytes { get; init; } = 256L << 20;

    /// <summary>Processes alive at once. Defaults to 10,000.</summary>
    public int MaxProcesses { get; init; } = 10_000;

    /// <summary>
    /// Processes of one package, with those that have ended but whose requests a service still has. A spawn past it ends the parent.
    /// Defaults to 5,000.
    /// </summary>
    public int MaxPackageProcesses { get; init; } = 5_000;

    /// <summary>
    /// The saved states of one package's processes, with 4 KiB added for each. Saving more ends the process. Defaults to 8 GiB.
    /// </summary>
    public long MaxPackageStateBytes { get; init; } = 8L << 30;

    /// <summary>One message with its blob, or one saved state. A larger one is refused. Defaults to 128 MiB.</summary>
    public int MaxMessageBytes { get; init; } = 128 << 20;

    /// <summary>Requests queued for one process, or by one process for one service. Past it, senders wait. Defaults to 64 MiB.</summary>
    public long MaxMailboxBytes { get; init; } = 64L << 20;

    /// <summary>How long a sender waits for room in a mailbox before its request is refused. Defaults to 10 s.</summary>
    public TimeSpan MaxSendWait { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Requests of one process whose outcome it has not yet received. One more ends the process. Defaults to 100,000.</summary>
    public int MaxPendingRequests { get; init; } = 100_000;

    /// <summary>The bytes of those requests, which are kept for their send errors. More ends the process. Defaults to 512 MiB.</summary>
    public long MaxPendingBytes { get; init; } = 512L << 20;

    /// <summary>Timers running for one process. More are refused. Defaults to 100,000.</summary>
    public int MaxTimers { get; init; } = 100_000;

    /// <summary>The text of the capabilities in one process's store. Saving more ends the process. Defaults to 32 MiB.</summary>
    public long MaxCapabilityBytes { get; init; } = 32L << 20;

    /// <summary>One print, in characters. The rest is cut. Defaults to 1,048,576.</summary>
    public int MaxPrintLength { get; init; } = 1 << 20;
}
