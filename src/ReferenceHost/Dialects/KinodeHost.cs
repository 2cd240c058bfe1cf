using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The node as a Kinode process sees it. Every call passes through here, so neither the kernel nor a service meets the dialect.
/// </summary>
internal sealed class KinodeHost(ProcessInstance node, Dialect dialect) : IProcessHost, IProcessPlatform
{
    private readonly Translation _translation = new(dialect, node.Our(), node.OurCapabilities);

    // A blob that was only the material of a translation. The process does not know of it, so must not read it or pass it on.
    private Blob? _hidden;

    public CancellationToken Stopping => node.Stopping;

    public TimeProvider Time => node.Time;

    private bool HidesBlob => _hidden is not null && _hidden == node.LastBlob();

    /// <summary>The host to give a program of that dialect.</summary>
    public static IProcessHost For(ProcessInstance node, Dialect dialect) =>
        dialect == Dialect.Hyperware ? node : new KinodeHost(node, dialect);

    public void PrintToTerminal(byte verbosity, string message) => node.PrintToTerminal(verbosity, message);

    public Address Our() => node.Our();

    public OnExit GetOnExit() => _translation.Inward(node.GetOnExit());

    public void SetOnExit(OnExit onExit) => node.SetOnExit(_translation.Outward(onExit));

    public byte[]? GetState() => node.GetState();

    public void SetState(ReadOnlyMemory<byte> bytes) => node.SetState(bytes);

    public void ClearState() => node.ClearState();

    public ProcessId? Spawn(SpawnOptions options, out SpawnError error) => node.Spawn(_translation.Outward(options), out error);

    public void SaveCapabilities(IReadOnlyList<Capability> capabilities) => node.SaveCapabilities(_translation.ToSave(capabilities));

    public void DropCapabilities(IReadOnlyList<Capability> capabilities) => node.DropCapabilities(_translation.ToDrop(capabilities));

    public IReadOnlyList<Capability> OurCapabilities() => _translation.Inward(node.OurCapabilities());

    public Message Receive() => Inward(node.Receive());

    public Message? ReceiveOrWake() => node.ReceiveOrWake() is { } message ? Inward(message) : null;

    public bool HasBlob() => !HidesBlob && node.HasBlob();

    public Blob? GetBlob() => HidesBlob ? null : node.GetBlob();

    public Blob? LastBlob() => HidesBlob ? null : node.LastBlob();

    public void SendRequest(Request request)
    {
        var sent = Outward(request);
        node.SendRequest(request.TimeoutSeconds is null ? sent : sent with { Context = NoteOf(request, sent).Write() });
    }

    public void SendRequests(IReadOnlyList<Request> requests)
    {
        foreach (var request in requests)
            SendRequest(request);
    }

    public void SendResponse(Response response)
    {
        response = response with { Capabilities = _translation.Outward(response.Capabilities) };
        node.SendResponse(response.Inherit && HidesBlob ? response with { Inherit = false, Blob = null } : response);
    }

    public Message SendAndAwaitResponse(Request request)
    {
        var sent = Outward(request);
        return Inward(node.SendAndAwaitResponse(sent), NoteOf(request, sent) with { Context = null });
    }

    public long RunBackgroundWork() => node.RunBackgroundWork();

    public void Wake() => node.Wake();

    // A request that inherits cannot do without a blob while there is a last one, so it gets an empty one (MSG-3).
    private Request Outward(Request request) =>
        _translation.Outward(
            request is { Inherit: true, Blob: null } && HidesBlob ? request with { Blob = new Blob(default) } : request,
            LastBlob());

    private RequestNote NoteOf(Request written, Request sent) =>
        new(written.Target != sent.Target, _translation.BodiesOf(sent.Target) is null ? default : written.Body, written.Context);

    private Message Inward(Message message) => message switch
    {
        IncomingRequest request => Inward(request),
        IncomingResponse response => Inward(response, RequestNote.Read(response.Context!.Value)),
        _ => Inward(message, RequestNote.Read(((SendError)message).Request.Context!.Value)),
    };

    private IncomingRequest Inward(IncomingRequest request)
    {
        var body = _translation.BodiesOf(request.Source)?.Inward(request);
        return new IncomingRequest(_translation.Inward(request.Source), body is null ? request.Body : body)
        {
            Blob = request.Blob,
            Metadata = request.Metadata,
            Capabilities = _translation.Offered(request.Capabilities),
            Inherit = request.Inherit,
            TimeoutSeconds = request.TimeoutSeconds,
        };
    }

    private Message Inward(Message outcome, RequestNote note)
    {
        if (outcome is SendError { Request: var sent } error)
        {
            return new SendError(error.Kind, sent with
            {
                Target = note.WasRenamed ? _translation.Inward(sent.Target) : sent.Target,
                Body = note.Asked.IsEmpty ? sent.Body : note.Asked,
                Capabilities = _translation.Inward(sent.Capabilities),
                Context = note.Context,
            });
        }

        // By its source and not by the request's target, which may have passed the request on to a service.
        var response = (IncomingResponse)outcome;
        var bodies = _translation.BodiesOf(response.Source);
        var body = bodies?.Inward(response, note.Asked);
        var isConsumed = body is not null && bodies!.ConsumesBlob(response);
        if (response.Blob is not null)
            _hidden = isConsumed ? response.Blob : null;
        return new IncomingResponse(_translation.Inward(response.Source), body is null ? response.Body : body)
        {
            Blob = isConsumed ? null : response.Blob,
            Metadata = response.Metadata,
            Capabilities = _translation.Offered(response.Capabilities),
            Inherit = response.Inherit,
            Context = note.Context,
        };
    }
}
