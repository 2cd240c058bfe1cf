using System.Net.WebSockets;
using System.Text;

namespace ProcessLib.Testing;

/// <summary>A test's WebSocket to a process. Messages wait here until asked for. A wait for quiet covers those on their way.</summary>
public sealed class TestSocket : IAsyncDisposable
{
    private readonly ISocketLine _line;
    private readonly string _name;

    internal TestSocket(ISocketLine line, string name) => (_line, _name) = (line, name);

    /// <summary>How many messages wait. Once the node is idle, zero shows that nothing came.</summary>
    public int QueuedMessages => _line.QueuedMessages;

    /// <summary>Sends a text message.</summary>
    public Task SendAsync(string text) => _line.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text);

    /// <summary>Sends a binary message.</summary>
    public Task SendAsync(ReadOnlyMemory<byte> bytes) => _line.SendAsync(bytes, WebSocketMessageType.Binary);

    /// <summary>Sends a value's JSON as a text message.</summary>
    public Task SendJsonAsync<[WireType] T>(T value) => _line.SendAsync(Json.Serialize(value), WebSocketMessageType.Text);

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
        await _line.WaitForCloseAsync().ConfigureAwait(false);
        return _line.CloseStatus;
    }

    /// <summary>Closes the socket, and waits until the node has too.</summary>
    public async Task CloseAsync(WebSocketCloseStatus status = WebSocketCloseStatus.NormalClosure, string? reason = null)
    {
        await _line.CloseAsync(status, reason).ConfigureAwait(false);
        await WaitForCloseAsync().ConfigureAwait(false);
    }

    /// <summary>Cuts the line, as when a browser loses its network. A node that stops does this to the sockets that are left.</summary>
    public async ValueTask DisposeAsync() => await _line.CutAsync().ConfigureAwait(false);

    /// <summary>Names the process and the path.</summary>
    public override string ToString() => $"the WebSocket to {_name}";

    private async Task<byte[]> NextAsync(WebSocketMessageType? wanted)
    {
        var message = await _line.NextAsync().ConfigureAwait(false)
            ?? throw new InvalidOperationException($"Expected a message, but {this} has closed: {DescribeClose()}");
        return wanted is null || message.Type == wanted
            ? message.Bytes
            : throw new InvalidOperationException(
                $"Expected a {wanted} message on {this}, but got a {message.Type} one: {Encoding.UTF8.GetString(message.Bytes)}");
    }

    private string DescribeClose() => _line.CloseStatus is { } status ? $"{(int)status} {_line.CloseReason}".Trim() : "the line was cut.";
}
