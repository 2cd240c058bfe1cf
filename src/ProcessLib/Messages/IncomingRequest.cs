namespace ProcessLib;

/// <summary>A request from another process.</summary>
public sealed class IncomingRequest : IncomingMessage
{
    // A forwarded request does not say how long its requester waits. This is the longest wait of a node's own services.
    private const ulong ForwardedTimeoutSeconds = 600;

    private PromptCarrier? _carrier;
    private bool _responded;
    private bool _sent;
    private long? _openSince;

    internal IncomingRequest(Address source, ReadOnlyMemory<byte> body)
        : base(source, body)
    {
    }

    /// <summary>How long the sender waits for a response, or null if it does not.</summary>
    public TimeSpan? Timeout => TimeoutSeconds is { } seconds ? WireTime.FromSeconds(seconds) : null;

    /// <summary>Whether anyone may be waiting for a response: the sender, or the requester whose request it passed on.</summary>
    public bool ExpectsResponse => TimeoutSeconds is not null || Inherit;

    internal ulong? TimeoutSeconds { get; init; }

    internal Exchange? Exchange { get; set; }

    /// <summary>An older request that may still be the kernel's prompt. Until it is settled, a response to this one could go to it.</summary>
    internal IncomingRequest? Rival { get; set; }

    internal bool IsAbandoned { get; private set; }

    /// <summary>Whether its requester may still be waiting. The wait is counted from the first time that we ask, so it errs long.</summary>
    internal bool IsOpen
    {
        get
        {
            if (_sent)
                return false;
            var time = Exchange!.Process.Time;
            _openSince ??= time.GetTimestamp();
            return time.GetElapsedTime(_openSince.Value) <= WireTime.FromSeconds(TimeoutSeconds ?? ForwardedTimeoutSeconds);
        }
    }

    /// <summary>Answers with a body and, optionally, a blob.</summary>
    /// <inheritdoc cref="Respond(Response)" path="/remarks|/exception"/>
    public void Respond(ReadOnlyMemory<byte> body, Blob? blob = null) => Respond(new Response(body) { Blob = blob });

    /// <summary>Answers with <paramref name="text"/> in UTF-8.</summary>
    /// <inheritdoc cref="Respond(Response)" path="/remarks|/exception"/>
    public void Respond(string text) => Respond(new Response(text));

    /// <summary>Answers with <paramref name="value"/> as JSON.</summary>
    /// <inheritdoc cref="Respond(Response)" path="/remarks|/exception"/>
    public void RespondJson<[WireType] T>(T value) => Respond(new Response(Json.Serialize(value)));

    /// <summary>Answers the request.</summary>
    /// <remarks>The response goes to this request's requester and to no other. If none waits, nothing is sent.</remarks>
    /// <exception cref="InvalidOperationException">
    /// It was answered already, or other messages were received since without a call to <see cref="Defer"/>.
    /// </exception>
    public void Respond(Response response)
    {
        ArgumentNullException.ThrowIfNull(response);
        if (TimeoutSeconds is null && !Inherit)
            return;
        if (_responded)
            throw new InvalidOperationException($"The request from {Source} was answered already. A request takes one response.");
        if (!TrySendNow(response))
        {
            Defer();
            _carrier?.Deliver(response);
        }

        _responded = true;
    }

    /// <summary>
    /// Keeps the request answerable while other messages are received, until its timeout. It uses the node's timer, which a
    /// private process must grant messaging. A blocking call needs no deferring.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another message has taken this one's place already.</exception>
    public void Defer()
    {
        if (!ExpectsResponse || _carrier is not null || _sent)
            return;
        var exchange = Owner();
        exchange.Process.Own();
        if (exchange.Prompt != this)
        {
            throw new InvalidOperationException(
                $"The request from {Source} can no longer be answered: another message was received since, and a response would go " +
                "to the wrong requester. Call Defer() on a request before receiving again.");
        }

        if (IsOpen)
            _carrier = new PromptCarrier(exchange, this);
    }

    /// <summary>Stops carrying a deferred request that will get no response.</summary>
    internal void Abandon() => IsAbandoned = !_responded;

    internal IncomingRequest? OpenSelfOrRival()
    {
        var request = this;
        while (request is not null && !request.IsOpen)
            request = request.Rival;
        return request;
    }

    internal bool TrySendNow(Response response)
    {
        var exchange = Owner();
        if (!ReferenceEquals(exchange.Prompt, this) || (Rival = Rival?.OpenSelfOrRival()) is not null)
            return false;
        exchange.Process.Own().SendResponse(response);
        return _sent = true;
    }

    private Exchange Owner() => Exchange ?? throw new InvalidOperationException(
        "This request came from the raw interface. Answer it with IStandard.SendResponse, or receive with ProcessContext.Receive.");
}
