namespace ProcessLib.ReferenceHost;

/// <summary>A request to a <see cref="NodeService"/>. It can be answered at any time, from any thread.</summary>
public sealed class ServiceRequest
{
    private readonly ServiceContext _service;
    private volatile bool _isAnswered;

    internal ServiceRequest(ServiceContext service, Envelope envelope) => (_service, Envelope) = (service, envelope);

    /// <summary>Who sent it.</summary>
    public Address Source => Envelope.Source;

    /// <summary>Its content.</summary>
    public ReadOnlyMemory<byte> Body => Envelope.Body;

    /// <summary>Bulk data that came with it.</summary>
    public Blob? Blob => Envelope.Blob;

    /// <summary>The sender's text for middleware.</summary>
    public string? Metadata => Envelope.Metadata;

    /// <summary>The capabilities attached. One that a process of this node issued is genuine.</summary>
    public IReadOnlyList<Capability> Capabilities => Envelope.Capabilities;

    /// <summary>How long the sender waits for a response, or null if it does not.</summary>
    public TimeSpan? Timeout => Envelope.TimeoutSeconds is { } seconds ? WireTime.FromSeconds(seconds) : null;

    /// <summary>Whether anyone waits for a response: the sender, or the requester whose request it passed on.</summary>
    public bool ExpectsResponse => Envelope.Rsvp is not null || Envelope.TimeoutSeconds is not null;

    /// <summary>The request as the kernel carries it, for <see cref="ServiceContext.Envelopes"/>.</summary>
    public Envelope Envelope { get; }

    /// <inheritdoc cref="IncomingMessage.ReadJson{T}"/>
    public T ReadJson<[WireType] T>() => Json.Deserialize<T>(Body.Span);

    /// <summary>Answers with <paramref name="value"/> as JSON.</summary>
    public void RespondJson<[WireType] T>(T value) => Respond(new Response(Json.Serialize(value)));

    /// <summary>
    /// Answers it as a call of a contract, or tells its sender why not. An unmarked method is open to other nodes if the service
    /// <see cref="NodeService.AcceptsRemoteRequests"/>.
    /// </summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    /// <param name="implementation">Has the methods.</param>
    /// <param name="cancellationToken">Is given to a method that takes one.</param>
    public ValueTask ServeAsync<[Contract] T>(T implementation, CancellationToken cancellationToken = default)
        where T : class =>
        ServedCall.RunAsync(_service, this, implementation ?? throw new ArgumentNullException(nameof(implementation)), cancellationToken);

    /// <summary>Answers whoever waits. It never blocks, and does not copy: leave the response's buffers unchanged afterwards.</summary>
    public void Respond(Response response)
    {
        _service.Envelopes.Respond(Envelope.Id, Envelope.ReplyTo, response);
        _isAnswered = true;
    }

    /// <summary>Tells whoever waits that it has failed, unless it has been answered.</summary>
    internal void Fail(SendErrorReason reason, string? cause, string? refusal = null)
    {
        if (_isAnswered)
            return;
        _isAnswered = true;
        _service.Envelopes.Decline(Envelope, new Failure(reason, cause) { Refusal = refusal });
    }
}
