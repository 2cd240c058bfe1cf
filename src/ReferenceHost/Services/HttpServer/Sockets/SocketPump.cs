using System.Buffers;
using System.Net.WebSockets;
using System.Threading.Channels;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Moves one WebSocket's messages both ways, for the server and for the client. Sending only queues, so a peer that does not read
/// holds up nobody. Receiving waits for the process's mailbox, so a peer that floods is slowed down.
/// </summary>
internal sealed class SocketPump(ServiceContext node, Address owner, Notices notices)
{
    // Roughly what an empty message costs, so that a flood of them is bounded too.
    private const int Overhead = 64;
    private const int FrameBytes = 1 << 20;

    // Real time: it waits for a peer, not for a process.
    private static readonly TimeSpan CloseWait = TimeSpan.FromSeconds(5);

    private readonly Channel<(WsMessageType Type, ReadOnlyMemory<byte> Payload)> _outgoing = Channel.CreateUnbounded<(
        WsMessageType,
        ReadOnlyMemory<byte>)>();
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _queuedBytes;
    private volatile string? _refusal;
    private long _sent;
    private long _delivered;

    public Address Owner { get; } = owner;

    /// <summary>The code and the reason with which the node refused the peer, or else those that the peer sent.</summary>
    public HttpDetails? Closure { get; set; }

    /// <summary>How many text and binary messages have been queued for the peer, and how many of the peer's have been handed on.</summary>
    public (long Sent, long Delivered) Traffic => (Volatile.Read(ref _sent), Volatile.Read(ref _delivered));

    public WebSocketCloseStatus CloseStatus { get; private set; } = WebSocketCloseStatus.NormalClosure;

    public bool IsClosing => _closing.Task.IsCompleted;

    /// <summary>Whether the process has been told that the socket has closed.</summary>
    public bool IsOver { get; set; }

    /// <summary>Queues a message. False if the socket is closing.</summary>
    public bool Send(WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        if (type is WsMessageType.Text or WsMessageType.Binary)
            Interlocked.Increment(ref _sent);
        var size = payload.Length + Overhead;
        if (Interlocked.Add(ref _queuedBytes, size) - size <= node.Limits.MaxWebSocketQueueBytes)
            return _outgoing.Writer.TryWrite((type, payload));
        if (Close(WebSocketCloseStatus.PolicyViolation))
            node.Print($"closed a WebSocket of {Owner.Process}: its peer left more than " +
                $"{node.Limits.MaxWebSocketQueueBytes} bytes unread ({nameof(NodeLimits.MaxWebSocketQueueBytes)}).");
        return false;
    }

    /// <summary>Closes the socket once what is queued has been sent. False if it was closing already.</summary>
    public bool Close(WebSocketCloseStatus status = WebSocketCloseStatus.NormalClosure)
    {
        lock (_closing)
        {
            if (!_closing.TrySetResult())
                return false;
            CloseStatus = status;
            return _outgoing.Writer.TryComplete();
        }
    }

    /// <summary>Closes the socket, and delivers nothing more from a peer that goes on sending.</summary>
    public void Refuse(WebSocketCloseStatus status, string reason)
    {
        (Closure, _refusal) = (new() { Code = (int)status, Reason = reason }, reason);
        Close(status);
    }

    /// <summary>Takes the next queued message, for an <see cref="ISocketCarrier"/>.</summary>
    public bool TryTake(out (WsMessageType Type, ReadOnlyMemory<byte> Payload) message)
    {
        if (!_outgoing.Reader.TryRead(out message))
            return false;
        Interlocked.Add(ref _queuedBytes, -(message.Payload.Length + Overhead));
        return true;
    }

    /// <summary>Runs until the connection has ended, and disposes the socket.</summary>
    public async Task RunAsync(WebSocket socket, FrameTap? tap, Func<WsMessageType, ReadOnlyMemory<byte>, Task> deliver)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(node.Stopping);
        using (socket)
        {
            tap?.OnControl = (opcode, payload) => deliver(opcode == FrameTap.Ping ? WsMessageType.Ping : WsMessageType.Pong, payload);
            var both = Task.WhenAll(
                UntilBrokenAsync(ReceiveAsync(socket, deliver, stop.Token)),
                UntilBrokenAsync(SendAsync(socket, tap, stop.Token)));
            await _closing.Task.ConfigureAwait(false);
            stop.CancelAfter(CloseWait);
            await both.ConfigureAwait(false);
        }

        if (tap?.PassedLimit is { } limit)
        {
            Closure = new() { Code = (int)WebSocketCloseStatus.MessageTooBig, Reason = $"The peer sent more than {limit} allows." };
            notices.Print(Owner.Process, limit, $"closed a WebSocket of {Owner.Process}: its peer sent more than {limit} allows.");
        }
    }

    private async Task ReceiveAsync(
        WebSocket socket,
        Func<WsMessageType, ReadOnlyMemory<byte>, Task> deliver,
        CancellationToken cancellationToken)
    {
        const int Usual = 4096;
        var message = new ArrayBufferWriter<byte>(Usual);
        while (true)
        {
            var part = await socket.ReceiveAsync(message.GetMemory(Usual), cancellationToken).ConfigureAwait(false);
            message.Advance(part.Count);
            if (part.MessageType == WebSocketMessageType.Close)
            {
                var reason = socket.CloseStatusDescription;
                Closure ??= new() { Code = (int?)socket.CloseStatus, Reason = reason is "" ? null : reason };
                await deliver(WsMessageType.Close, default).ConfigureAwait(false);
                return;
            }

            // Where there is a tap, it has refused this sooner.
            if (message.WrittenCount > node.Limits.MaxWebSocketMessageBytes)
            {
                Refuse(WebSocketCloseStatus.MessageTooBig, $"The message is over {nameof(NodeLimits.MaxWebSocketMessageBytes)}.");
                return;
            }

            if (!part.EndOfMessage)
                continue;
            var payload = message.WrittenSpan.ToArray();
            message = message.Capacity > 16 * Usual ? new(Usual) : message;
            message.ResetWrittenCount();
            var type = part.MessageType == WebSocketMessageType.Text ? WsMessageType.Text : WsMessageType.Binary;
            if (_refusal is null)
                await deliver(type, payload).ConfigureAwait(false);
            Interlocked.Increment(ref _delivered);
        }
    }

    private async Task SendAsync(WebSocket socket, FrameTap? tap, CancellationToken cancellationToken)
    {
        await foreach (var (type, payload) in _outgoing.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            if (type is WsMessageType.Ping or WsMessageType.Pong)
            {
                var opcode = type == WsMessageType.Ping ? FrameTap.Ping : FrameTap.Pong;
                if (tap is not null)
                    await tap.WriteControlAsync(opcode, payload.Span, cancellationToken).ConfigureAwait(false);
            }
            else
            {
                // In frames that no peer's limit refuses.
                var (kind, rest) = (type == WsMessageType.Text ? WebSocketMessageType.Text : WebSocketMessageType.Binary, payload);
                for (; rest.Length > FrameBytes; rest = rest[FrameBytes..])
                    await socket.SendAsync(rest[..FrameBytes], kind, endOfMessage: false, cancellationToken).ConfigureAwait(false);
                await socket.SendAsync(rest, kind, endOfMessage: true, cancellationToken).ConfigureAwait(false);
            }

            Interlocked.Add(ref _queuedBytes, -(payload.Length + Overhead));
        }

        await socket.CloseOutputAsync(CloseStatus, _refusal, cancellationToken).ConfigureAwait(false);
    }

    private async Task UntilBrokenAsync(Task direction)
    {
        try
        {
            await direction.ConfigureAwait(false);
        }
        catch (Exception e) when (e is WebSocketException or IOException or OperationCanceledException or ObjectDisposedException)
        {
            // Peers vanish. The process learns of it as of any other close.
        }
        finally
        {
            Close();
        }
    }
}
