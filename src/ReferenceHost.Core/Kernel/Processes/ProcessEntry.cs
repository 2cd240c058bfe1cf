namespace ProcessLib.ReferenceHost;

/// <summary>How much an entry may do without capabilities.</summary>
internal enum Trust
{
    None,

    /// <summary>May message any local process (CAP-3).</summary>
    MessagesAll,

    /// <summary>The embedder itself, which counts as holding every capability.</summary>
    Full,
}

/// <summary>A row of the process table: what outlasts a restart. Services have rows too.</summary>
internal sealed class ProcessEntry(Address address, ProcessDefinition? definition, bool isPublic, Trust trust = Trust.None)
{
    private volatile Endpoint? _endpoint;
    private volatile WakeSignal? _signal;
    private volatile PackageHold? _hold;

    public Address Address { get; } = address;

    public ProcessId Id => Address.Process;

    /// <summary>Null for a service.</summary>
    public ProcessDefinition? Definition { get; } = definition;

    public bool IsPublic { get; } = isPublic;

    /// <summary>Its package's, from when it is added. A service has none.</summary>
    public Account? Account { get; set; }

    /// <inheritdoc cref="NodeService.ReachesOutside"/>
    public bool ReachesOutside { get; init; }

    public int Restarts { get; set; }

    public string? LastError { get; set; }

    /// <summary>Null unless the embedder has limited its package.</summary>
    public Fence? Fence { get; init; }

    public int MaxIncomingBytes { get; } = definition?.Program.MaxIncomingBytes ?? int.MaxValue;

    public OnExit OnExit { get; set; } = definition?.OnExit ?? OnExit.None;

    public CapabilitySet Capabilities { get; } = new();

    public Revocation Revocation { get; } = new();

    public RestartBackoff Backoff { get; } = new();

    /// <summary>Where its messages go. Null between a crash and its restart, when the process does not exist (EXIT-4).</summary>
    public Endpoint? Endpoint
    {
        get => _endpoint;
        set => (_signal, _endpoint) = ((value as ProcessInstance)?.Mailbox.Signal, value);
    }

    /// <summary>Set while it is being drained, before it is killed.</summary>
    public PackageHold? Hold
    {
        get => _hold;
        set => _hold = value;
    }

    public ITimer? RestartTimer { get; set; }

    public bool IsRemoved { get; set; }

    /// <summary>Only the embedder's entry has this.</summary>
    public QuickAnswers? QuickAnswers { get; set; }

    /// <summary>Hands a message to a receiver that is spinning for it, without touching the memory that its thread writes.</summary>
    public bool TryHand(Envelope message) => _signal?.TryHand(message) ?? (!message.IsRequest && QuickAnswers?.TryTake(message) == true);

    public bool Holds(Capability capability) => trust == Trust.Full || Capabilities.Find(capability) is not null;

    public bool MayMessage(Address target) => trust != Trust.None || Capabilities.MayMessage(target);

    /// <summary>Gives the capability as this process may pass it on, or null if it neither issued nor holds it (CAP-7).</summary>
    public Capability? Vouch(Capability capability) =>
        capability.Issuer == Address ? capability : Capabilities.Find(capability) ?? (trust == Trust.Full ? capability : null);

    /// <inheritdoc cref="Vouch(Capability)"/>
    public IReadOnlyList<Capability> Vouch(IReadOnlyList<Capability> capabilities) =>
        capabilities.Count == 0 ? Array.Empty<Capability>() : capabilities.Select(Vouch).OfType<Capability>().ToArray();

    public ProcessInfo Describe() => new(Definition?.WasmPath ?? "", Definition?.WitVersion, OnExit, Capabilities.ToArray(), IsPublic);
}
