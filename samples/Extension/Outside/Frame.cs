using ProcessLib;

namespace Machine;

/// <summary>One WebSocket message between a node and an extension, in either direction.</summary>
[Wire(Format = WireFormat.MessagePack)]
internal abstract record Frame
{
    /// <param name="Id">Names the call. Its answer has the same.</param>
    /// <param name="HyperwareMessageType">What the answer is to be: <c>Response</c>, for a call.</param>
    /// <param name="Blob">What the process and the extension have to say.</param>
    public sealed record WebSocketExtPushData(ulong Id, string HyperwareMessageType, byte[] Blob) : Frame;
}
