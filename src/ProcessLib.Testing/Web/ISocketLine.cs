using System.Net.WebSockets;

namespace ProcessLib.Testing;

/// <summary>What carries a <see cref="TestSocket"/>'s messages: a connection, or a simulation.</summary>
internal interface ISocketLine
{
    int QueuedMessages { get; }

    /// <summary>The node's code, or null if the line is open or was cut.</summary>
    WebSocketCloseStatus? CloseStatus { get; }

    string? CloseReason { get; }

    Task SendAsync(ReadOnlyMemory<byte> bytes, WebSocketMessageType type);

    /// <summary>Gives null once the socket has closed, and all its messages are taken.</summary>
    Task<(WebSocketMessageType Type, byte[] Bytes)?> NextAsync();

    Task WaitForCloseAsync();

    /// <summary>Begins the close.</summary>
    Task CloseAsync(WebSocketCloseStatus status, string? reason);

    Task CutAsync();
}
