using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>One run of a process: its thread, its mailbox, and the <c>standard</c> functions as the kernel serves them.</summary>
internal sealed partial class ProcessInstance : Endpoint, IProcessHost, IProcessPlatform
{
    private const int MaxOnExitBytes = 16 << 20;

    private readonly Kernel _kernel;
    private readonly ProcessProgram _program;
    private readonly Mailbox _mailbox;

    // Never disposed: it has no timer, and the program may look at its token after the kernel has let go.
    private readonly CancellationTokenSource _stop;
    private OfferedCapabilities? _offered;

    public ProcessInstance(Kernel kernel, ProcessEntry entry, CancellationTokenSource stop)
        : base(entry, kernel.Time)
    {
        (_kernel, _stop) = (kernel, stop);
        _program = entry.Definition!.Program;
        _mailbox = new Mailbox(kernel.Limits.MaxMailboxBytes, kernel.Crowd);
        OnExit = entry.OnExit;
        Stopping = stop.Token;
    }

    public CancellationToken Stopping { get; }

    public TimeProvider Time => field ??= UtcTime.Of(_kernel.Time);

    /// <summary>This run's setting, which the kernel's <c>SetOnExit</c> does not reach (KRN-6).</summary>
    public OnExit OnExit { get; private set; }

    public Thread? Thread { get; private set; }

    public long StartedAt { get; private set; }

    public Doorbell Bell => _mailbox.Bell;

    public int QueuedMessages => _mailbox.Count;

    public void Start()
    {
        StartedAt = Time.GetTimestamp();
        var thread = new Thread(Run, _program.StackSize) { IsBackground = true, Name = Entry.Id.Name };
        thread.UnsafeStart();
        Thread = thread;
    }

    /// <summary>Loses the mailbox and the pending requests (EXIT-1), and makes the program's next call to the host throw.</summary>
    public void Stop()
    {
        try
        {
            _stop.Cancel();
        }
        catch (AggregateException e)
        {
            _kernel.Printer.Fault($"stopping {Address}", e);
        }

        _mailbox.Close();
        Pending.Close();
    }

    public override Task? Accept(Envelope request, bool lendsThread) => _mailbox.Add(request);

    public Address Our() => Address;

    public void PrintToTerminal(byte verbosity, string message) => Live().Printer.Print(Entry.Id, verbosity, message);

    public OnExit GetOnExit() => OnExit;

    public void SetOnExit(OnExit onExit)
    {
        onExit = Own(onExit);
        Live().Supervisor.SetOnExit(Entry, onExit);
        OnExit = onExit;
    }

    public byte[]? GetState() => Live().States.Get(Entry.Id);

    public void SetState(ReadOnlyMemory<byte> bytes) => _kernel.States.Set(Entry.Id, bytes, Stopping);

    public void ClearState() => _kernel.States.Delete(Entry.Id, Stopping);

    public void SaveCapabilities(IReadOnlyList<Capability> capabilities)
    {
        var allowed = capabilities
            .Select(capability => _offered?.Find(capability) ?? Entry.Vouch(capability))
            .OfType<Capability>()
            .ToList();
        if (Entry.Capabilities.Bytes + allowed.Sum(CapabilitySet.SizeOf) > _kernel.Limits.MaxCapabilityBytes)
            throw new ProcessFailedException(
                $"Its capabilities exceed {nameof(NodeLimits.MaxCapabilityBytes)}. Drop those that it no longer needs.");
        Live().Ledger.Grant(Entry, allowed);
    }

    public void DropCapabilities(IReadOnlyList<Capability> capabilities) => Live().Ledger.Drop(Entry, capabilities);

    public IReadOnlyList<Capability> OurCapabilities() => Entry.Capabilities.ToArray();

    public ProcessId? Spawn(SpawnOptions options, out SpawnError error) =>
        Live().Spawner.Spawn(this, options with { OnExit = Own(options.OnExit) }, out error);

    public long RunBackgroundWork() => -1;

    private void Run()
    {
        string? failure = null;
        try
        {
            _program.Run(KinodeHost.For(this, _program.Dialect));
        }
        catch (Exception e)
        {
            failure = e is ProcessFailedException ? e.Message : e.ToString();
        }

        _kernel.Supervisor.OnEnded(this, failure);
    }

    private Kernel Live()
    {
        Stopping.ThrowIfCancellationRequested();
        return _kernel;
    }

    /// <summary>The setting is stored and kept, so it must be bounded, readable again, and apart from the program's buffers.</summary>
    private OnExit Own(OnExit onExit)
    {
        if (onExit.Kind != OnExitKind.Requests)
            return onExit;
        var requests = onExit.Requests
            .Where(request => request.Target.IsWellFormed)
            .Select(request => request with
            {
                Body = Own(request.Body),
                Blob = Own(request.Blob),
                Capabilities = [.. request.Capabilities.Where(capability => capability.Issuer.IsWellFormed)],
                Context = null,
            })
            .ToList();
        return requests.Sum(request => Supervisor.Farewell(Entry, request.Target, request).Size) <= MaxOnExitBytes
            ? OnExit.Send(requests)
            : throw new ProcessFailedException($"Its on-exit requests exceed {MaxOnExitBytes >> 20} MiB. Keep bulk data in a file.");
    }

    private ReadOnlyMemory<byte> Own(ReadOnlyMemory<byte> bytes) => _program.SendsCopies ? bytes : bytes.ToArray();

    private Blob? Own(Blob? blob) => blob is null || _program.SendsCopies ? blob : new Blob(blob.Bytes.ToArray(), blob.Mime);
}
