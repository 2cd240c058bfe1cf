using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A kernel message as an extension sees it: the action <c>WebSocketExtPushData</c>, in MessagePack (HTTP-38, HTTP-39).</summary>
internal sealed record ExtensionFrame(ulong Id, ExtensionMessageType Type, ReadOnlyMemory<byte> Blob)
{
    private const string Action = "WebSocketExtPushData";
    private const string TypeField = "hyperware_message_type";

    private static readonly string[] OtherActions =
    [
        "Bind", "SecureBind", "Unbind", "WebSocketBind", "WebSocketSecureBind", "WebSocketUnbind", "WebSocketOpen", "WebSocketPush",
        "WebSocketExtPushOutgoing", "WebSocketClose",
    ];

    /// <summary>Whether the payload is one of the server's actions. The frame is null for any but ours.</summary>
    public static bool IsAction(ReadOnlyMemory<byte> payload, out ExtensionFrame? frame)
    {
        frame = null;
        var reader = new PackReader(payload.ToArray());
        try
        {
            if (reader.Map() != 1)
                return false;
            var name = reader.Text();
            if (name != Action)
                return OtherActions.Contains(name);
            reader.Record("id", TypeField, "blob");
            var (id, type, blob) = (reader.Number(), reader.Text(), reader.Bytes());
            frame = type is "Request" or "Response" ? new(id, Enum.Parse<ExtensionMessageType>(type), blob) : null;
            return frame is not null;
        }
        catch (FormatException)
        {
            return false;
        }
    }

    public ReadOnlyMemory<byte> Encode() =>
        new PackWriter()
            .Case(Action)
            .Map(3)
            .Text("id")
            .Number(Id)
            .Text(TypeField)
            .Text(Type.ToString())
            .Text("blob")
            .Bytes(Blob.Span)
            .ToArray();
}
