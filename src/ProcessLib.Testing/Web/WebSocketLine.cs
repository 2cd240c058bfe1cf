using System.Buffers;
using System.Net.WebSockets;
using System.Threading.Channels;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A real WebSocket to a <see cref="TestNode"/>, which knows whether anything is on its way.</summary>
internal sealed class WebSocketLine(TestNode test, ClientWebSocket socket, string name) : ISocketLine
{
    private readonly Channel<(WebSocketMessageType Type, byte[] Bytes)> _inbox = Channel.CreateUnbounded<(WebSocketMessageType, byte[])>();
    private volatile SocketPump? _pump;
    private volatile Task? _reading;
    private volatile bool _isClosing;
    private long _sent;
    private long _received;

    public int QueuedMessages => _inbox.Reader.Count;

    public WebSocketCloseStatus? CloseStatus => socket.CloseStatus;

    public string? CloseReason => socket.CloseStatusDescription;

    public bool IsBusy => _pump is { } pump && (_isClosing || pump.IsClosing
        ? !pump.IsOver || _reading?.IsCompleted != true
        : pump.Traffic != (Volatile.Read(ref _received), Volatile.Read(ref _sent)));

    public void Follow(SocketPump pump) => _pump = pump;

    public void Start() => _reading = ReadAsync();

    public void Abort()
    {
        _isClosing = true;
        socket.Abort();
        socket.Dispose();
    }

    public async Task SendAsync(ReadOnlyMemory<byte> bytes, WebSocketMessageType type)
    {
        Interlocked.Increment(ref _sent);
        await WithinAsync(socket.SendAsync(bytes, type, endOfMessage: true, default).AsTask(), "room to send").ConfigureAwait(false);
    }

    public async Task<(WebSocketMessageType Type, byte[] Bytes)?> NextAsync()
    {
        await WithinAsync(_inbox.Reader.WaitToReadAsync().AsTask(), "a message").ConfigureAwait(false);
        return _inbox.Reader.TryRead(out var message) ? message
            : _inbox.Reader.Completion.IsCompleted ? null
            : await NextAsync().ConfigureAwait(false);
    }

    public Task WaitForCloseAsync() => WithinAsync(_reading!, "the close");

    public Task CloseAsync(WebSocketCloseStatus status, string? reason)
    {
        _isClosing = true;
        return SayGoodbyeAsync(status, reason);
    }

    public Task CutAsync()
    {
        Abort();
        return _reading!;
    }

    public override string ToString() => $"the WebSocket to {name}";

    private static bool IsBreak(Exception e) =>
        e is WebSocketException or IOException or OperationCanceledException or ObjectDisposedException;

    private Task<bool> WithinAsync(Task task, string wanted)
    {
        return test.Within(EndAsync(), $"{wanted} on {this}");

        async Task<bool> EndAsync()
        {
            await task.ConfigureAwait(false);
            return true;
        }
    }

    private async Task SayGoodbyeAsync(WebSocketCloseStatus status, string? reason)
    {
        try
        {
            if (socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
                await socket.CloseOutputAsync(status, reason, default).ConfigureAwait(false);
        }
        catch (Exception e) when (IsBreak(e))
        {
            // It is closed either way.
        }
    }

    private async Task ReadAsync()
    {
        var message = new ArrayBufferWriter<byte>();
        try
        {
            while (await socket.ReceiveAsync(message.GetMemory(4096), default).ConfigureAwait(false)
                is { MessageType: not WebSocketMessageType.Close } part)
            {
                message.Advance(part.Count);
                if (!part.EndOfMessage)
                    continue;
                _inbox.Writer.TryWrite((part.MessageType, message.WrittenSpan.ToArray()));
                Interlocked.Increment(ref _received);
                message.ResetWrittenCount();
            }

            await SayGoodbyeAsync(WebSocketCloseStatus.NormalClosure, null).ConfigureAwait(false);
        }
        catch (Exception e) when (IsBreak(e))
        {
            // Whoever waits learns that there is no close status.
        }
        finally
        {
            _inbox.Writer.Complete();
        }
    }
}
