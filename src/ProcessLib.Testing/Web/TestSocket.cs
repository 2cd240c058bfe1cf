using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using System.Threading.Channels;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A test's WebSocket to a process. Messages wait here until asked for. A wait for quiet covers those on their way.</summary>
public sealed class TestSocket : IAsyncDisposable
{
    private readonly Channel<(WebSocketMessageType Type, byte[] Bytes)> _inbox = Channel.CreateUnbounded<(WebSocketMessageType, byte[])>();
    private readonly TestNode _test;
    private readonly ClientWebSocket _socket;
    private readonly string _name;
    private volatile SocketPump? _pump;
    private volatile Task? _reading;
    private volatile bool _isClosing;
    private long _sent;
    private long _received;

    internal TestSocket(TestNode test, ClientWebSocket socket, string name) => (_test, _socket, _name) = (test, socket, name);

    /// <summary>How many messages wait. Once the node is idle, zero shows that nothing came.</summary>
    public int QueuedMessages => _inbox.Reader.Count;

    internal bool IsBusy => _pump is { } pump && (_isClosing || pump.IsClosing
        ? !pump.IsOver || _reading?.IsCompleted != true
        : pump.Traffic != (Volatile.Read(ref _received), Volatile.Read(ref _sent)));

    /// <summary>Sends a text message.</summary>
    public Task SendAsync(string text) => SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text);

    /// <summary>Sends a binary message.</summary>
    public Task SendAsync(ReadOnlyMemory<byte> bytes) => SendAsync(bytes, WebSocketMessageType.Binary);

    /// <summary>Sends a value's JSON as a text message.</summary>
    public Task SendJsonAsync<[WireType] T>(T value) => SendAsync(Json.Serialize(value), WebSocketMessageType.Text);

    /// <summary>Receives the next message, and fails unless it is text.</summary>
    public async Task<string> NextTextAsync() => Encoding.UTF8.GetString(await NextAsync(WebSocketMessageType.Text).ConfigureAwait(false));

    /// <summary>Receives the next message, and fails unless it is binary.</summary>
    public Task<byte[]> NextBytesAsync() => NextAsync(WebSocketMessageType.Binary);

    /// <summary>Receives the next message, of either kind, and reads it as JSON.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not a <typeparamref name="T"/>.</exception>
    public async Task<T> NextJsonAsync<[WireType] T>() => Json.Deserialize<T>(await NextAsync(null).ConfigureAwait(false));

    /// <summary>Waits for the close, and gives the node's code, or null if the line was cut. Messages that came are kept.</summary>
    public async Task<WebSocketCloseStatus?> WaitForCloseAsync()
    {
        await WithinAsync(_reading!, "the close").ConfigureAwait(false);
        return _socket.CloseStatus;
    }

    /// <summary>Closes the socket, and waits until the node has too.</summary>
    public async Task CloseAsync(WebSocketCloseStatus status = WebSocketCloseStatus.NormalClosure, string? reason = null)
    {
        _isClosing = true;
        await SayGoodbyeAsync(status, reason).ConfigureAwait(false);
        await WaitForCloseAsync().ConfigureAwait(false);
    }

    /// <summary>Cuts the line, as when a browser loses its network. A node that stops does this to the sockets that are left.</summary>
    public async ValueTask DisposeAsync()
    {
        Abort();
        await _reading!.ConfigureAwait(false);
    }

    /// <summary>Names the process and the path.</summary>
    public override string ToString() => $"the WebSocket to {_name}";

    internal void Follow(SocketPump pump) => _pump = pump;

    internal void Start() => _reading = ReadAsync();

    internal void Abort()
    {
        _isClosing = true;
        _socket.Abort();
        _socket.Dispose();
    }

    private static bool IsBreak(Exception e) =>
        e is WebSocketException or IOException or OperationCanceledException or ObjectDisposedException;

    private async Task SendAsync(ReadOnlyMemory<byte> bytes, WebSocketMessageType type)
    {
        Interlocked.Increment(ref _sent);
        await WithinAsync(_socket.SendAsync(bytes, type, endOfMessage: true, default).AsTask(), "room to send").ConfigureAwait(false);
    }

    private async Task<byte[]> NextAsync(WebSocketMessageType? wanted)
    {
        await WithinAsync(_inbox.Reader.WaitToReadAsync().AsTask(), "a message").ConfigureAwait(false);
        if (!_inbox.Reader.TryRead(out var message))
        {
            return _inbox.Reader.Completion.IsCompleted
                ? throw new InvalidOperationException($"Expected a message, but {this} has closed: {DescribeClose()}")
                : await NextAsync(wanted).ConfigureAwait(false);
        }

        return wanted is null || message.Type == wanted ? message.Bytes : throw new InvalidOperationException(
            $"Expected a {wanted} message on {this}, but got a {message.Type} one: {Encoding.UTF8.GetString(message.Bytes)}");
    }

    private string DescribeClose() =>
        _socket.CloseStatus is { } status ? $"{(int)status} {_socket.CloseStatusDescription}".Trim() : "the line was cut.";

    private Task<bool> WithinAsync(Task task, string wanted)
    {
        return _test.Within(EndAsync(), $"{wanted} on {this}");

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
            if (_socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
                await _socket.CloseOutputAsync(status, reason, default).ConfigureAwait(false);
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
            while (await _socket.ReceiveAsync(message.GetMemory(4096), default).ConfigureAwait(false)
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
