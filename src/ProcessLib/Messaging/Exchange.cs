using System.Buffers.Binary;
using ProcessLib.Hosting;

namespace ProcessLib;

/// <summary>
/// Mirrors the kernel's prompt. The WIT cannot name the request that a response is for: the kernel sends it to the prompt,
/// which each request that awaits an answer replaces (MSG-8) and each outcome restores (MSG-9). Knowing the prompt is what
/// lets the SDK never answer the wrong requester.
/// </summary>
internal sealed class Exchange(ProcessContext process, IProcessPlatform platform)
{
    private readonly Dictionary<long, Outstanding> _outstanding = [];

    // Far from small numbers, so that a context sent through the raw interface is not taken for a ticket.
    private long _nextTicket = 0x5A17_C0DE_0000_0000;

    private Func<IncomingRequest, bool>? _interceptors;

    /// <summary>The request that a response sent now would go to, if we know one.</summary>
    public IncomingRequest? Prompt { get; private set; }

    public ProcessContext Process => process;

    /// <summary>Seconds on a clock that only goes forward.</summary>
    public double Now => (double)platform.Time.GetTimestamp() / platform.Time.TimestampFrequency;

    /// <summary>Set once a request has been deferred.</summary>
    public CarrierTraffic? Carriers { get; set; }

    /// <summary>Set once the process has spawned another.</summary>
    public NewChildren? NewChildren { get; set; }

    /// <summary>Whether the process has asked for Ethereum updates, of which any may take the prompt.</summary>
    public bool HasSubscribed { get; private set; }

    /// <summary>How many responses wait for a carrier to bring their prompt back.</summary>
    public int HeldResponses { get; set; }

    /// <summary>Set by a loop that defers every request which it has yet to answer, and so can do without its prompt.</summary>
    public PromptParking? Parking { get; set; }

    /// <summary>Takes what an interceptor throws, which otherwise comes out of the receive.</summary>
    public Action<IncomingRequest, Exception>? OnInterceptorFailure { get; set; }

    public static Message WithContext(Message outcome, ReadOnlyMemory<byte>? context)
    {
        if (outcome is IncomingResponse response)
            response.OwnContext = context;
        else if (outcome is SendError error)
            error.Request = error.Request with { Context = context };
        return outcome;
    }

    public void Intercept(Func<IncomingRequest, bool> tryTake) => Interceptors.Add(ref _interceptors, tryTake);

    public long NextTicket() => _nextTicket++;

    /// <summary>Looks at a request that is about to be sent.</summary>
    public void Note(Request request)
    {
        if (IsEth(request.Target) && request.Body.Span.IndexOf("\"SubscribeLogs\""u8) >= 0)
            HasSubscribed = true;
    }

    /// <summary>
    /// Gives the request to send: one that expects a response has a ticket for its context, by which its prompt is found again.
    /// </summary>
    /// <param name="request">The caller's request.</param>
    /// <param name="onOutcome">Takes the response or send error. With none, it goes to the receive loop.</param>
    public Request Track(Request request, Action<Message>? onOutcome)
    {
        Note(request);
        if (request.TimeoutSeconds is null)
            return request;
        var ticket = NextTicket();
        var context = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(context, ticket);
        ReadOnlyMemory<byte>? own = null;
        if (request.Context is { } given)
            own = given.ToArray();
        _outstanding.Add(ticket, new Outstanding(Prompt, own, onOutcome));
        Prompt?.Returns += 1;
        return request with { Context = context };
    }

    /// <summary>Follows the kernel's change of prompt for a received message.</summary>
    /// <returns>False if the message has its own taker.</returns>
    public bool Accept(Message message)
    {
        if (message is IncomingRequest request)
        {
            request.Exchange = this;
            if (request.TimeoutSeconds is not null)
            {
                Prompt = request;
                if (request.Metadata is not null && Parking?.Take(request) == true)
                    return false;
            }
            else if (request.Inherit)
            {
                // Only if the sender passed on a duty to answer did this become the prompt, and a guest cannot see that.
                request.PossiblePrompts = PossiblePrompts.Behind(Prompt);
                Parking?.HasSeenForwarding = true;
                Prompt = request;
            }
            else if (Prompt is { NeedsDeferring: false } && IsEth(request.Source))
            {
                // An update from a provider of Hyperdrive's own has an rsvp, and so becomes the prompt. Other updates do not.
                request.PossiblePrompts = PossiblePrompts.Behind(Prompt);
                Prompt = request.Settled();
            }

            if (_interceptors is null)
                return true;
            try
            {
                if (!_interceptors(request))
                    return true;
            }
            catch (Exception e) when (OnInterceptorFailure is not null)
            {
                OnInterceptorFailure(request, e);
            }

            if (Prompt == request)
                request.AbandonUnlessKept();
            return false;
        }

        var context = message is IncomingResponse response ? response.Context : ((SendError)message).Request.Context;
        if (context is not { Length: sizeof(long) } ticket
            || !_outstanding.Remove(BinaryPrimitives.ReadInt64LittleEndian(ticket.Span), out var entry))
        {
            Prompt = null;
            return true;
        }

        Prompt = entry.Prompt;
        Prompt?.Returns -= 1;
        WithContext(message, entry.Context);
        NewChildren?.Hear(message);
        entry.OnOutcome?.Invoke(message);
        return entry.OnOutcome is null;
    }

    public void SendInternal(Request request, Action<Message> onOutcome) => platform.SendRequest(Track(request, onOutcome));

    // The name first, which spares most messages the rest.
    private static bool IsEth(Address address) => address.Process.Name == "eth" && address.Process.Equals(SystemProcesses.Eth);

    private sealed class Outstanding(IncomingRequest? prompt, ReadOnlyMemory<byte>? context, Action<Message>? onOutcome)
    {
        public IncomingRequest? Prompt { get; } = prompt;

        public ReadOnlyMemory<byte>? Context { get; } = context;

        public Action<Message>? OnOutcome { get; } = onOutcome;
    }
}
