namespace ProcessLib.ReferenceHost;

/// <summary>
/// The node as a Kinode process sees it. Every call passes through here, so neither the kernel nor a service meets the dialect.
/// </summary>
internal sealed class KinodeHost(IProcessHost node, Dialect dialect) : ProcessHostWrapper(node)
{
    private readonly Translation _translation = new(dialect, node.Our(), node.OurCapabilities);

    // A blob that was only the material of a translation. The process does not know of it, so must not read it or pass it on.
    private Blob? _hidden;

    private bool HidesBlob => _hidden is not null && _hidden == base.LastBlob();

    /// <summary>The host to give a program of that dialect.</summary>
    public static IProcessHost For(IProcessHost node, Dialect dialect) =>
        dialect == Dialect.Hyperware ? node : new KinodeHost(node, dialect);

    public override OnExit GetOnExit() => _translation.Inward(base.GetOnExit());

    public override void SetOnExit(OnExit onExit) => base.SetOnExit(_translation.Outward(onExit));

    public override ProcessId? Spawn(SpawnOptions options, out SpawnError error) =>
        base.Spawn(_translation.Outward(options), out error);

    public override void SaveCapabilities(IReadOnlyList<Capability> capabilities) =>
        base.SaveCapabilities(_translation.ToSave(capabilities));

    public override void DropCapabilities(IReadOnlyList<Capability> capabilities) =>
        base.DropCapabilities(_translation.ToDrop(capabilities));

    public override IReadOnlyList<Capability> OurCapabilities() => _translation.Inward(base.OurCapabilities());

    public override Message Receive() => Inward(base.Receive());

    public override bool HasBlob() => !HidesBlob && base.HasBlob();

    public override Blob? GetBlob() => HidesBlob ? null : base.GetBlob();

    public override Blob? LastBlob() => HidesBlob ? null : base.LastBlob();

    public override void SendRequest(Request request)
    {
        var sent = Outward(request);
        base.SendRequest(request.TimeoutSeconds is null ? sent : sent with { Context = NoteOf(request, sent).Write() });
    }

    public override void SendResponse(Response response)
    {
        response = response with { Capabilities = _translation.Outward(response.Capabilities) };
        base.SendResponse(response.Inherit && HidesBlob ? response with { Inherit = false, Blob = null } : response);
    }

    public override Message SendAndAwaitResponse(Request request)
    {
        var sent = Outward(request);
        return Inward(base.SendAndAwaitResponse(sent), NoteOf(request, sent) with { Context = null });
    }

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
            })
            {
                Reason = error.Reason,
                Cause = error.Cause,
            };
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
