using System.Buffers;
using MessagePack;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A kernel message as an extension sees it: the action <c>WebSocketExtPushData</c>, in MessagePack (HTTP-38, HTTP-39).</summary>
internal sealed record ExtensionFrame(ulong Id, MessageType Type, ReadOnlyMemory<byte> Blob)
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
        var reader = new MessagePackReader(payload);
        try
        {
            if (reader.End || reader.NextMessagePackType != MessagePackType.Map || reader.ReadMapHeader() != 1)
                return false;
            var name = reader.ReadString();
            return name == Action ? (frame = ReadFields(ref reader)) is not null : OtherActions.Contains(name);
        }
        catch (Exception e) when (e is MessagePackSerializationException or EndOfStreamException or OverflowException)
        {
            return false;
        }
    }

    public ReadOnlyMemory<byte> Encode()
    {
        var output = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(output);
        writer.WriteMapHeader(1);
        writer.Write(Action);
        writer.WriteMapHeader(3);
        writer.Write("id");
        writer.Write(Id);
        writer.Write(TypeField);
        writer.Write(Type.ToString());
        writer.Write("blob");
        writer.WriteArrayHeader(Blob.Length);
        foreach (var b in Blob.Span)
            writer.Write(b);
        writer.Flush();
        return output.WrittenMemory;
    }

    // An unknown field is not skipped: skipping recurses as deep as the sender nests.
    private static ExtensionFrame? ReadFields(ref MessagePackReader reader)
    {
        (ulong? id, string? type, byte[]? blob) = (null, null, null);
        for (var fields = reader.ReadMapHeader(); fields > 0; fields--)
        {
            switch (reader.ReadString())
            {
                case "id":
                    id = reader.ReadUInt64();
                    break;
                case TypeField:
                    type = reader.ReadString();
                    break;
                case "blob":
                    blob = ReadBlob(ref reader);
                    break;
                default:
                    return null;
            }
        }

        return id is not null && blob is not null && type is "Request" or "Response" ? new(id.Value, Enum.Parse<MessageType>(type), blob) : null;
    }

    private static byte[]? ReadBlob(ref MessagePackReader reader)
    {
        if (reader.NextMessagePackType != MessagePackType.Array)
            return reader.ReadBytes()?.ToArray();
        var bytes = new byte[reader.ReadArrayHeader()];
        for (var i = 0; i < bytes.Length; i++)
            bytes[i] = reader.ReadByte();
        return bytes;
    }
}
