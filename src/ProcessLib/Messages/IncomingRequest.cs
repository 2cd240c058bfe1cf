using System.Runtime.InteropServices;

namespace ProcessLib;

/// <summary>A request from another process.</summary>
public sealed class IncomingRequest : IncomingMessage
{
    // A forwarded request does not say how long its requester waits. This is the longest wait of a node's own services.
    private const ulong ForwardedTimeoutSeconds = 600;

    private PromptCarrier? _carrier;
    private bool _sent;
    private double _deadline;

    /// <summary>Makes one, for a host or a wrapper of one. Only one that a process has received can be answered.</summary>
    public IncomingRequest(Address source, ReadOnlyMemory<byte> body)
        : base(source, body)
    {
    }

    /// <summary>How long the sender waits for a response, or null if it does not.</summary>
    public TimeSpan? Timeout
    {
        get => TimeoutSeconds is { } seconds ? WireTime.FromSeconds(seconds) : null;
        init => TimeoutSeconds = value is { } timeout ? WireTime.ToSeconds(timeout) : null;
    }

    /// <summary>Whether anyone may be waiting for a response: the sender, or the requester whose request it passed on.</summary>
    public bool ExpectsResponse => TimeoutSeconds is not null || Inherit;

    internal ulong? TimeoutSeconds { get; init; }

    /// <summary>The body as an array, which an interpreter reads much sooner. It is a copy only if the body is part of one.</summary>
    internal byte[] BodyArray { get => field ?? ArrayOf(Body); init; }

    internal Exchange? Exchange { get; set; }

    /// <summary>Older requests, of which one may still be the kernel's prompt in this one's place.</summary>
    internal PossiblePrompts? PossiblePrompts { get; set; }

    /// <summary>How many outstanding requests will make this the prompt again.</summary>
    internal int Returns { get; set; }

    /// <summary>Runs once the response has left.</summary>
    internal Action? Sent { get; set; }

    /// <summary>Whether the program has answered or forwarded it. The answer may still be waiting for its prompt.</summary>
    internal bool IsAnswered { get; private set; }

    /// <summary>Whether this process will send nothing more for it, although its requester may still be waiting.</summary>
    internal bool IsAbandoned { get; private set; }

    /// <summary>Whether the node may drop its response, so that its requester must be taken to wait on.</summary>
    internal bool MayStayUnanswered { get; set; }

    /// <summary>Whether it may yet be answered, and nothing would bring it back if another took its place.</summary>
    internal bool NeedsDeferring => ExpectsResponse && _carrier is null && !_sent && !IsAbandoned;

    /// <summary>Whether its requester may still be waiting.</summary>
    internal bool IsOpen => !_sent && Exchange!.Now <= Deadline;

    /// <summary>
    /// When its requester gives up, by <see cref="Exchange.Now"/>. It is counted from the first time that we ask, so it errs long.
    /// </summary>
    internal double Deadline => _deadline != 0 ? _deadline : _deadline = Exchange!.Now + (TimeoutSeconds ?? ForwardedTimeoutSeconds);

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
        Answer(response);
    }

    /// <summary>
    /// Passes the request on, with its body, blob, metadata and capabilities. The target answers the requester in this process's
    /// place. Unlike sending with <see cref="Request.Inherit"/>, this is safe after other messages have been received.
    /// </summary>
    /// <inheritdoc cref="Respond(Response)" path="/exception"/>
    public void Forward(Address target)
    {
        ArgumentNullException.ThrowIfNull(target);
        var request = new Request(target, Body)
        {
            Blob = Blob,
            Metadata = Metadata,
            Capabilities = Capabilities,
            Inherit = ExpectsResponse,
        };
        if (ExpectsResponse)
            Answer(request);
        else
            Owner().Process.Send(request);
    }

    /// <summary>
    /// Keeps the request answerable while other messages are received, until its timeout. It uses the node's timer, which a
    /// private process must grant messaging. A blocking call needs no deferring.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another message has taken this one's place already.</exception>
    [RequiresService("timer:distro:sys")]
    public void Defer()
    {
        if (!NeedsDeferring)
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

    /// <summary>Marks it as one for which nobody waits, although it may be the prompt.</summary>
    internal IncomingRequest Settled()
    {
        _sent = true;
        return this;
    }

    /// <summary>Stops carrying a deferred request that will get no response.</summary>
    internal void Abandon() => IsAbandoned |= !IsAnswered;

    /// <summary>Gives up on one that its taker has neither answered nor deferred.</summary>
    internal void AbandonUnlessKept() => IsAbandoned |= NeedsDeferring;

    /// <summary>
    /// Sends a <see cref="Response"/>, or a <see cref="Request"/> that passes this one on, if it is sure to be for this requester.
    /// </summary>
    internal bool TrySendNow(object answer)
    {
        var exchange = Owner();
        if (exchange.Prompt != this || (PossiblePrompts is not null && PossiblePrompts.Remain(exchange)))
            return false;
        PossiblePrompts = null;
        var platform = exchange.Process.Own();
        if (answer is Response response)
        {
            platform.SendResponse(response);
            if (MayStayUnanswered)
                return IsAbandoned = true;
            _sent = true;
            _carrier?.Dismiss();
            Sent?.Invoke();
            return true;
        }

        // Without a blob of its own it would take the last one received, which is someone else's (MSG-3).
        var request = (Request)answer;
        platform.SendRequest(request.Blob is null && platform.LastBlob() is not null ? request with { Blob = new Blob(default) } : request);
        return IsAbandoned = true;
    }

    private static byte[] ArrayOf(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out var part) && part.Count == part.Array!.Length ? part.Array : bytes.ToArray();

    private void Answer(object answer)
    {
        if (IsAnswered)
            throw new InvalidOperationException($"The request from {Source} was answered already. A request takes one response.");
        if (!TrySendNow(answer))
        {
            Defer();
            _carrier?.Deliver(answer);
        }

        IsAnswered = true;
    }

    private Exchange Owner() => Exchange ?? throw new InvalidOperationException(
        "This request came from the raw interface. Answer it with IStandard.SendResponse, or receive with ProcessContext.Receive.");
}
