using System.Text;

namespace ProcessLib.Channels;

/// <summary>A type that an app sends or receives on its channels, with the name by which other apps know it.</summary>
public abstract class MessageType
{
    private const int MaxNameBytes = 255;

    private protected MessageType(Type type, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        (Type, Name, Utf8Name) = (type, name, Encoding.UTF8.GetBytes(name));
        if (Utf8Name.Length > MaxNameBytes)
            throw new ArgumentException($"A message's name may have {MaxNameBytes} bytes. Shorten it.", nameof(name));

        // FNV-1a.
        var hash = 0xCBF29CE484222325;
        foreach (var next in Utf8Name)
            hash = (hash ^ next) * 0x100000001B3;
        Hash = (long)hash;
    }

    /// <summary>Its name on the wire.</summary>
    public string Name { get; }

    internal Type Type { get; }

    internal byte[] Utf8Name { get; }

    internal long Hash { get; }

    /// <summary>Describes a wire type, which travels as JSON. Its fields may be channels.</summary>
    /// <param name="name">Its name on the wire. The default is the type's own, without a namespace.</param>
    public static MessageType Of<[WireType] T>(string? name = null)
        where T : IChannelMessage => new JsonType<T>(name ?? typeof(T).Name, Json.GetConverter<T>());

    internal static MessageType[] Predefined() =>
        [Of<Connect>("connect"), Of<Open>("open"), Of<OpenReply>("open_reply"), Of<Abort>("abort"), Of<Error>("error"), new DataType()];

    internal abstract ReadOnlySpan<byte> Write(IChannelMessage message);

    /// <summary>Reads <paramref name="payload"/>, which is the end of <paramref name="frame"/>.</summary>
    internal abstract IChannelMessage Read(ReadOnlySpan<byte> payload, in ReadOnlyMemory<byte> frame);

    private sealed class JsonType<T>(string name, WireConverter<T> converter) : MessageType(typeof(T), name)
        where T : IChannelMessage
    {
        internal override ReadOnlySpan<byte> Write(IChannelMessage message) => Json.Serialize((T)message, converter);

        internal override IChannelMessage Read(ReadOnlySpan<byte> payload, in ReadOnlyMemory<byte> frame) =>
            Json.Deserialize(payload, converter);
    }

    private sealed class DataType() : MessageType(typeof(Data), "data")
    {
        internal override ReadOnlySpan<byte> Write(IChannelMessage message) => ((Data)message).Bytes.Span;

        internal override IChannelMessage Read(ReadOnlySpan<byte> payload, in ReadOnlyMemory<byte> frame) =>
            new Data(frame[^payload.Length..]);
    }
}
