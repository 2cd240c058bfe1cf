using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;
using System.Threading.Channels;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// One WebSocket connection to a JSON-RPC server. Its reader never waits for a process, so no caller can hold up another.
/// </summary>
internal sealed class RpcSocket(RpcServer server, NodeLimits limits, Action<EthError.RpcError> complain) : IDisposable
{
    private const int UsualBytes = 16 << 10;

    // How many times the limit a message may be, and still be read to its end to save the connection.
    private const int MaxOversize = 16;

    // Real time: these wait for a server, not for a process.
    private static readonly TimeSpan HandshakeWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(20);

    private readonly Lock _gate = new();
    private readonly Dictionary<long, Pending> _pending = [];
    private readonly Dictionary<RawJson, Subscription> _subscriptions = [];
    private readonly Channel<byte[]> _outgoing = Channel.CreateUnbounded<byte[]>(
        new() { SingleReader = true, AllowSynchronousContinuations = true });
    private readonly StrayErrors _strays = new();
    private readonly CancellationTokenSource _stop = new();
    private volatile ProviderException? _failure;
    private long _lastId;
    private long _unsentBytes;

    public bool IsOpen { get; private set; }

    public bool HasEnded => _failure is not null;

    /// <summary>Makes a call. With a subscription, its result is the id of what is to be fed to that.</summary>
    public async Task<EthResponse> AskAsync(
        string method,
        RawJson parameters,
        Subscription? subscription,
        CancellationToken cancellationToken)
    {
        // A full queue would end the socket, and with it the subscriptions of every other process.
        if (!HasEnded && Volatile.Read(ref _unsentBytes) > limits.MaxMailboxBytes / 2)
            return new EthResponse.Err(new EthError.RateLimited());
        var (id, pending) = (Interlocked.Increment(ref _lastId), new Pending(method, subscription));
        lock (_gate)
            _pending.Add(id, _failure is { } failure ? throw failure.For(wasNotTaken: true) : pending);
        Send(RpcServer.Frame(id, method, parameters));
        using (cancellationToken.UnsafeRegister((_, token) => Take(id)?.TrySetCanceled(token), null))
            return await pending.Task.ConfigureAwait(false);
    }

    /// <summary>Connects, and serves until the connection ends.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping, _stop.Token);
        using var invoker = new HttpMessageInvoker(server.CreateHandler());
        using var socket = new ClientWebSocket
        {
            Options =
            {
                KeepAliveInterval = PingInterval,
                KeepAliveTimeout = PingInterval,
                CollectHttpResponseDetails = true,
            },
        };
        await UntilBrokenAsync(ConnectAsync(socket, invoker, stop.Token)).ConfigureAwait(false);
        if (IsOpen)
            await Task.WhenAll(UntilBrokenAsync(WriteAsync(socket, stop.Token)), UntilBrokenAsync(ReadAsync(socket, stop.Token)))
                .ConfigureAwait(false);
    }

    public void Dispose() => End(ProviderException.Removed());

    /// <summary>Finds the id in the start of a response. Servers write it before the result.</summary>
    private static long? IdAtStartOf(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, isFinalBlock: false, default);
        try
        {
            while (reader.Read() && reader.CurrentDepth <= 1)
            {
                if (reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals("id"u8))
                    return reader.Read() && reader.TokenType == JsonTokenType.Number && reader.TryGetInt64(out var id) ? id : null;
            }
        }
        catch (JsonException)
        {
            // Then it has no id.
        }

        return null;
    }

    private async Task ConnectAsync(ClientWebSocket socket, HttpMessageInvoker invoker, CancellationToken cancellationToken)
    {
        if (server.Authorization is { } header)
            socket.Options.SetRequestHeader("Authorization", header);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(HandshakeWait);
        try
        {
            await socket.ConnectAsync(server.Uri, invoker, limit.Token).ConfigureAwait(false);
            IsOpen = true;
        }
        catch (WebSocketException) when (socket.HttpStatusCode != 0)
        {
            throw new ProviderException($"it answered the WebSocket handshake with HTTP status {(int)socket.HttpStatusCode}");
        }
    }

    private async Task WriteAsync(ClientWebSocket socket, CancellationToken cancellationToken)
    {
        // With a token, a channel would resume on the pool and not on the sender's thread. End completes it instead.
        while (await _outgoing.Reader.WaitToReadAsync(CancellationToken.None).ConfigureAwait(false))
        {
            while (_outgoing.Reader.TryRead(out var frame))
            {
                await socket
                    .SendAsync(frame.AsMemory(), WebSocketMessageType.Text, endOfMessage: true, cancellationToken)
                    .ConfigureAwait(false);
                Interlocked.Add(ref _unsentBytes, -frame.Length);
            }
        }
    }

    private async Task ReadAsync(ClientWebSocket socket, CancellationToken cancellationToken)
    {
        var message = new ArrayBufferWriter<byte>(UsualBytes);
        for (var skipped = 0L; ;)
        {
            var part = await socket.ReceiveAsync(message.GetMemory(UsualBytes), cancellationToken).ConfigureAwait(false);
            if (part.MessageType == WebSocketMessageType.Close)
                throw new ProviderException("it closed the connection");
            if (skipped == 0 && part.Count <= limits.MaxEthResponseBytes - message.WrittenCount)
                message.Advance(part.Count);
            else if (skipped == 0)
                skipped = Refuse(message, part.Count);
            else if ((skipped += part.Count) > (long)MaxOversize * limits.MaxEthResponseBytes)
                throw ProviderException.Garbage();
            if (!part.EndOfMessage)
                continue;
            if (skipped == 0)
                Handle(message.WrittenSpan);
            (message, skipped) = (message.Capacity > 16 * UsualBytes ? new(UsualBytes) : message, 0);
            message.ResetWrittenCount();
        }
    }

    /// <summary>
    /// Fails only the call whose result is too large. Anything else of that size may be an update, whose loss must be known.
    /// </summary>
    private int Refuse(ArrayBufferWriter<byte> message, int more)
    {
        message.Advance(more);
        var id =
            IdAtStartOf(message.WrittenSpan)
            ?? throw new ProviderException(
                $"it sent more than {limits.MaxEthResponseBytes} bytes at once",
                new EthError.RpcMalformedResponse());
        Take(id)?.TrySetResult(RpcServer.TooLarge(limits.MaxEthResponseBytes));
        return message.WrittenCount;
    }

    private void Handle(ReadOnlySpan<byte> json)
    {
        if (!Json.TryDeserialize<JsonRpcMessage>(json, out var message))
            throw ProviderException.Garbage();
        if (message is { Id: null, Params: { } notice })
        {
            Subscription? subscription;
            lock (_gate)
                subscription = _subscriptions.GetValueOrDefault(notice.Subscription);

            // An unknown one was given up while it opened, or was opened by a plain call.
            if (subscription is null)
                Unsubscribe(notice.Subscription);
            else
                subscription.Post(notice.Result);
            return;
        }

        var answer = server.AnswerOf(message) ?? throw ProviderException.Garbage();
        if (message.Id is not { } id)
        {
            TakeStray(answer is EthResponse.Err { Error: EthError.RpcError error } ? error : throw ProviderException.Garbage());
            return;
        }

        if (Take(id) is not { } pending)
            return;

        // Here and not in the caller, since the very next message may be its first update.
        if (pending.Subscription is { } opened && answer is EthResponse.Response response)
        {
            if (!TryAdd(response.Value, opened))
            {
                pending.TrySetException(_failure ?? ProviderException.Garbage());
                return;
            }

            opened.Ended.UnsafeRegister(_ => Unsubscribe(response.Value), null);
            answer = new EthResponse.Ok();
        }

        pending.TrySetResult(answer);
    }

    private void TakeStray(EthError.RpcError error)
    {
        complain(error);
        List<(long Id, Task Answered)> calls;
        lock (_gate)
            calls = [.. _pending.Select(call => (call.Key, (Task)call.Value.Task))];

        // It is a guess, and a transaction is not called refused on a guess.
        _strays.Add(calls, id =>
        {
            if (Take(id) is { } call)
                call.TrySetResult(new EthResponse.Err(call.Method == Provider.SendMethod ? new EthError.RpcTimeout() : error));
        });
    }

    private bool TryAdd(RawJson id, Subscription subscription)
    {
        lock (_gate)
            return !HasEnded && !id.IsNull && _subscriptions.TryAdd(id, subscription);
    }

    private void Unsubscribe(RawJson id)
    {
        lock (_gate)
            _subscriptions.Remove(id);
        Send(RpcServer.Frame(Interlocked.Increment(ref _lastId), "eth_unsubscribe", new RawJson([(byte)'[', .. id.Utf8, (byte)']'])));
    }

    private void Send(byte[] frame)
    {
        if (Interlocked.Add(ref _unsentBytes, frame.Length) - frame.Length > limits.MaxMailboxBytes)
            End(new ProviderException("it does not read what it is sent"));
        else
            _outgoing.Writer.TryWrite(frame);
    }

    private Pending? Take(long id)
    {
        lock (_gate)
            return _pending.Remove(id, out var pending) ? pending : null;
    }

    private async Task UntilBrokenAsync(Task work)
    {
        try
        {
            await work.ConfigureAwait(false);
        }
        catch (Exception e)
        {
            // Whatever it was, the callers must hear of it.
            End(e as ProviderException ?? RpcServer.Explain(e));
        }
    }

    private void End(ProviderException failure)
    {
        Pending[] calls;
        Subscription[] subscriptions;
        lock (_gate)
        {
            if (HasEnded)
                return;
            (_failure, calls, subscriptions) = (failure, [.. _pending.Values], [.. _subscriptions.Values]);
            _pending.Clear();
            _subscriptions.Clear();
        }

        _outgoing.Writer.TryComplete();
        _stop.Cancel();
        foreach (var subscription in subscriptions)
            subscription.Fail($"The provider failed: {failure.Message}.");
        foreach (var call in calls)
            call.TrySetException(failure.For(wasNotTaken: !IsOpen));
    }

    // Its caller continues on the reader's thread, which saves a hand-off. All that it does there is queue a message.
    private sealed class Pending(string method, Subscription? subscription) : TaskCompletionSource<EthResponse>
    {
        public string Method => method;

        public Subscription? Subscription { get; } = subscription;
    }
}
