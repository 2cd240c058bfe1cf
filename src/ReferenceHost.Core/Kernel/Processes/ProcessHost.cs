using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>The functions of <c>standard</c>, as the kernel serves them to one run of a process.</summary>
internal sealed class ProcessHost(Kernel kernel, ProcessInstance process) : IProcessHost, IProcessPlatform
{
    private const int MaxOnExitBytes = 16 << 20;

    private readonly ProcessEntry _entry = process.Entry;
    private readonly ProcessMessaging _messaging = process.Messaging;
    private readonly ProcessLog _log = new(kernel.Printer, process.Address);

    public CancellationToken Stopping { get; } = process.Stopping;

    public TimeProvider Time { get; } = UtcTime.Of(kernel.Time);

    public Address Our() => _log.Our();

    public void PrintToTerminal(byte verbosity, string message)
    {
        Live();
        if (_log.TryTakeFree(verbosity, message))
            return;
        process.Delay(process.Account.ChargePrint(message.Length));
        Live();
        _log.Take(verbosity, message, ProcessInstance.OnThisThread == process ? _messaging.Cause : null);
    }

    public OnExit GetOnExit() => process.OnExit;

    public void SetOnExit(OnExit onExit)
    {
        onExit = Own(onExit);
        Live().Supervisor.SetOnExit(_entry, onExit);
        process.OnExit = onExit;
    }

    public byte[]? GetState() => Live().States.Get(_entry.Id);

    public void SetState(ReadOnlyMemory<byte> bytes) => kernel.States.Set(_entry.Id, bytes, Stopping);

    public void ClearState() => kernel.States.Delete(_entry.Id, Stopping);

    public void SaveCapabilities(IReadOnlyList<Capability> capabilities)
    {
        var allowed = capabilities
            .Select(capability => _messaging.Offered?.Find(capability) ?? _entry.Vouch(capability))
            .OfType<Capability>()
            .ToList();
        if (_entry.Capabilities.Bytes + allowed.Sum(CapabilitySet.SizeOf) > kernel.Limits.MaxCapabilityBytes)
            throw new ProcessFailedException(
                $"Its capabilities exceed {nameof(NodeLimits.MaxCapabilityBytes)}. Drop those that it no longer needs.");
        Live().Ledger.Grant(_entry, allowed);
    }

    public void DropCapabilities(IReadOnlyList<Capability> capabilities) => Live().Ledger.Drop(_entry, capabilities);

    public IReadOnlyList<Capability> OurCapabilities() => _entry.Capabilities.ToArray();

    public ProcessId? Spawn(SpawnOptions options, out SpawnError error) =>
        Live().Spawner.Spawn(process, options with { OnExit = Own(options.OnExit) }, out error);

    public Message Receive() => _messaging.Receive();

    public Message? ReceiveOrWake() => _messaging.ReceiveOrWake();

    public void Wake() => _messaging.Wake();

    public bool HasBlob() => _messaging.HasBlob;

    public Blob? GetBlob() => _messaging.HasBlob || process.Program.HasOneBlob ? _messaging.LastBlob : null;

    public Blob? LastBlob() => _messaging.LastBlob;

    public void SendRequest(Request request) => _messaging.SendRequest(request);

    public void SendRequests(IReadOnlyList<Request> requests)
    {
        foreach (var request in requests)
            SendRequest(request);
    }

    public void SendResponse(Response response) => _messaging.SendResponse(response);

    public Message SendAndAwaitResponse(Request request) => _messaging.SendAndAwaitResponse(request);

    public long RunBackgroundWork() => -1;

    public void Draw(Span<byte> sixteen) => kernel.Randomness.Fill(sixteen);

    private Kernel Live()
    {
        Stopping.ThrowIfCancellationRequested();
        return kernel;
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
                Body = _messaging.Own(request.Body),
                Blob = _messaging.Own(request.Blob),
                Capabilities = [.. request.Capabilities.Where(capability => capability.Issuer.IsWellFormed)],
                Context = null,
            })
            .ToList();
        return requests.Sum(request => kernel.Supervisor.OnExitRequest(_entry, request).Size) <= MaxOnExitBytes
            ? OnExit.Send(requests)
            : throw new ProcessFailedException($"Its on-exit requests exceed {MaxOnExitBytes >> 20} MiB. Keep bulk data in a file.");
    }
}
