using ProcessLib.Generated;

namespace ProcessLib.Reliable;

/// <summary>
/// Puts messages in an app's <see cref="Outbox"/>. Each leaves once the state is saved, after those before it to the same target, and is
/// tried until an answer comes. If the handler that sent it throws, it never leaves.
/// </summary>
public sealed class ReliableSender
{
    private const int MostRefused = 100;

    private readonly ProcessApp _app;
    private readonly Func<Outbox> _outbox;
    private readonly int _maxBytes;
    private readonly Dictionary<Address, Delivery> _deliveries = [];
    private Action<OutboxMessage>? _onSettled;

    internal ReliableSender(ProcessApp app, Func<Outbox> outbox, int maxBytes)
    {
        (_app, _outbox, _maxBytes) = (app, outbox, maxBytes);
        app.Post(() => app.StartJob(Delivery.Work, null, _ => Resume(), null));
    }

    internal StoredOutbox Stored => _outbox().Stored;

    private int MaxBytesOfTarget => _maxBytes / 4;

    /// <summary>Sends <paramref name="message"/> as JSON, or in its type's own format.</summary>
    /// <exception cref="RequestRefusedException">The outbox is full.</exception>
    public OutboxMessage Send<[WireType] T>(Address target, T message) => Send(new Request(target, MessageBody.Serialize(message)));

    /// <summary>Sends a call of a contract's method, as in <c>Send&lt;IChat&gt;(peer, chat => chat.Deliver(text))</c>.</summary>
    /// <param name="target">The process that serves the contract.</param>
    /// <param name="call">Calls one method. What that returns here is empty: the real result comes to <see cref="OnSettled"/>.</param>
    /// <exception cref="RequestRefusedException">The outbox is full.</exception>
    public OutboxMessage Send<[Contract] T>(Address target, Action<T> call)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(call);
        var recorder = new CallRecorder(target);
        call(ContractRegistry.Client<T>(recorder));
        return recorder.Calls is [var only]
            ? Send(only with { Metadata = null })
            : throw new ArgumentException($"It made {recorder.Calls.Count} calls. Call one method in each Send.", nameof(call));
    }

    /// <summary>
    /// Sends a request, whose metadata must be null or a JSON object. Its timeout is that of each try, and defaults to 30 s.
    /// </summary>
    /// <exception cref="ArgumentException">It has a blob, capabilities or a context, or it inherits.</exception>
    /// <exception cref="RequestRefusedException">The outbox is full.</exception>
    public OutboxMessage Send(Request request)
    {
        Check(request);
        var (stored, process) = (Stored, _app.Process);
        var target = request.Target.Node == Address.OurNode ? process.Local(request.Target.Process) : request.Target;

        // Numbers follow the clock, so that they still rise when the state has been restored from a backup.
        var number = Math.Max(stored.LastNumber + 1, process.Time.GetUtcNow().ToUnixTimeMilliseconds());
        var message = new StoredMessage(number, target, StoredBody.Of(request.Body.Span), request.Metadata, request.TimeoutSeconds, null);
        CheckRoom(stored, message);
        stored.Stream ??= process.NewSecret().ToString("x16", null);
        stored.LastNumber = number;
        stored.Pending.Add(message);
        _app.AfterSave(() => Deliver(target));
        return new(message);
    }

    /// <summary>
    /// Adds work for when a message has its answer or its refusal. What it changes in the state is saved together with the message's
    /// leaving the outbox, so it is done once. If it throws, that is logged and undone, and the message leaves all the same.
    /// </summary>
    public void OnSettled(Action<OutboxMessage> work) => _onSettled += work ?? throw new ArgumentNullException(nameof(work));

    /// <summary>Takes a message out of the outbox, and says whether it was there. A pending one may have arrived already.</summary>
    /// <param name="number">Its <see cref="OutboxMessage.Number"/>.</param>
    public bool Remove(long number) =>
        Stored.Pending.RemoveAll(message => message.Number == number) + Stored.Refused.RemoveAll(message => message.Number == number) > 0;

    /// <summary>Says whether it was still pending.</summary>
    internal bool Settle(StoredMessage settled)
    {
        var stored = Stored;
        if (stored.Pending.RemoveAll(message => message.Number == settled.Number) == 0)
            return false;
        if (settled.Refusal is not null)
            stored.Refused.Add(settled);
        while (stored.Refused.Count > MostRefused || (stored.Refused.Count > 1 && SizeOf(stored.Refused) > MaxBytesOfTarget))
            stored.Refused.RemoveAt(0);
        return true;
    }

    internal void Announce(OutboxMessage settled) => _onSettled?.Invoke(settled);

    private static int SizeOf(List<StoredMessage> messages) => messages.Sum(static message => message.Size);

    private static void Check(Request request)
    {
        ArgumentNullException.ThrowIfNull(request);
        if (request is not { Blob: null, Capabilities.Count: 0, Context: null, Inherit: false })
        {
            throw new ArgumentException(
                "An outbox keeps a request's body, metadata and timeout, and no blob, capabilities, context or Inherit. Leave those out.",
                nameof(request));
        }

        // An older process's id may break today's rules, so only the node is checked.
        if (!SystemProcesses.Kernel.At(request.Target.Node).IsValid)
            throw new ArgumentException($"'{request.Target.Node}' cannot name a node. Give a name such as bob.os.", nameof(request));
        if (Stamp.Find(ErrorResponse.AddMark(request.Metadata)) is not null)
            throw new ArgumentException("The metadata is that of another outbox's message. Leave it out.", nameof(request));
    }

    private void CheckRoom(StoredOutbox stored, StoredMessage message)
    {
        if (message.Size > MaxBytesOfTarget)
            throw new RequestRefusedException($"The message is too large: the outbox keeps {MaxBytesOfTarget} bytes for one target.");
        if (SizeOf(stored.Pending.FindAll(other => other.Target == message.Target)) + message.Size > MaxBytesOfTarget)
            throw new RequestRefusedException($"Too many messages are waiting for {message.Target.Node}. Try again once it is back.");
        if (SizeOf(stored.Pending) + message.Size > _maxBytes)
            throw new RequestRefusedException("Too many messages are waiting for other nodes. Try again once they are back.");
    }

    private ValueTask<Response?> Resume()
    {
        Stored.Pending.ForEach(message => Deliver(message.Target));
        return default;
    }

    private void Deliver(Address target)
    {
        if (_deliveries.TryGetValue(target, out var running))
        {
            running.Hurry();
            return;
        }

        var delivery = _deliveries[target] = new Delivery(_app, this, target, ended: () => _deliveries.Remove(target));
        _app.Post(() => _app.StartJob(Delivery.Work, null, _ => new(delivery.RunAsync()), null));
    }

    private sealed class CallRecorder(Address target) : ContractChannel(ignoresResults: true)
    {
        public List<Request> Calls { get; } = [];

        internal override ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken)
        {
            Calls.Add(RequestFor(method, target, body, null));
            return default;
        }

        internal override Task<T> SendAsync<T>(
            ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken)
        {
            Send(method, body, cancellationToken);
            return Task.FromResult<T>(default!);
        }
    }
}
