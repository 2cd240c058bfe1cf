using System.ComponentModel;

namespace ProcessLib.Channels;

/// <summary>Writes a channel as its place among those that a message moves. Generated code uses it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MessageChannelConverter : WireConverter<MessageChannel>
{
    /// <inheritdoc/>
    public override MessageChannel Read(ref WireReader reader)
    {
        var index = reader.Read<int>();
        return (ProcessContext.OnThisThread is { } process ? ChannelHub.Of(process).Codec.Attached(index) : null)
            ?? throw reader.Error("No such channel came with this JSON. A channel travels only in a message on another channel.");
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, MessageChannel value) => writer.Write(value.Hub.Codec.Attach(value));
}
