using System.Runtime.InteropServices;
using System.Text;

namespace ProcessLib.Channels;

/// <summary>A type that an app sends or receives on its channels, with the name by which other apps know it.</summary>
public abstract class MessageType
{
    private const int MaxNameBytes = 255;

    private protected MessageType(Type type, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        (Type, Name) = (type, name);
        IsError = typeof(IChannelError).IsAssignableFrom(type);
        Interface = name[..Math.Max(0, name.IndexOf('.'))];
        var utf8Name = Encoding.UTF8.GetBytes(name);
        if (utf8Name.Length > MaxNameBytes)
            throw new ArgumentException($"A message's name may have {MaxNameBytes} bytes. Shorten it.", nameof(name));

        // FNV-1a.
        var hash = 0xCBF29CE484222325;
        foreach (var next in utf8Name)
            hash = (hash ^ next) * 0x100000001B3;
        Hash = (long)hash;
        var header = new Frame { NameLength = (ushort)utf8Name.Length, Type = Hash };
        Head = [.. MemoryMarshal.AsBytes(new ReadOnlySpan<Frame>(in header)), .. utf8Name];
    }

    /// <summary>Its name on the wire.</summary>
    public string Name { get; }

    internal Type Type { get; }

    /// <summary>What its frames start with: the header, as far as the type decides it, and the name.</summary>
    internal byte[] Head { get; }

    internal long Hash { get; }

    internal bool IsError { get; }

    /// <summary>An error answers only calls that have the same.</summary>
    internal string Interface { get; }

    /// <summary>Describes a wire type, which travels as JSON. Its fields may be channels.</summary>
    /// <param name="name">Its name on the wire. The default is the type's own, without a namespace.</param>
    public static MessageType Of<[WireType] T>(string? name = null)
        where T : IChannelMessage => new JsonType<T>(name ?? typeof(T).Name, Json.GetConverter<T>());

    internal static MessageType[] Predefined() =>
        [Of<Connect>("connect"), Of<Open>("open"), Of<OpenReply>("open_reply"), Of<Abort>("abort"), Of<Error>("error"), new DataType()];

    /// <summary>Gives <see cref="Head"/> and the payload.</summary>
    internal abstract byte[] Write(IChannelMessage message);

    /// <summary>Reads <paramref name="payload"/>, which is the end of <paramref name="frame"/>.</summary>
    internal abstract IChannelMessage Read(ReadOnlySpan<byte> payload, byte[] frame);

    private sealed class JsonType<T>(string name, WireConverter<T> converter) : MessageType(typeof(T), name)
        where T : IChannelMessage
    {
        internal override byte[] Write(IChannelMessage message)
        {
            var writer = WireWriter.Rent();
            converter.Write(writer, (T)message);
            return writer.FinishAfter(Head);
        }

        internal override IChannelMessage Read(ReadOnlySpan<byte> payload, byte[] frame) => Json.Deserialize(payload, converter);
    }

    private sealed class DataType() : MessageType(typeof(Data), "data")
    {
        internal override byte[] Write(IChannelMessage message)
        {
            // Checked here too, so that what is far too large is never copied.
            var bytes = ((Data)message).Bytes.Span;
            return bytes.Length <= MessageChannel.MaxMessageBytes ? [.. Head, .. bytes] : throw MessageCodec.TooLarge(bytes.Length);
        }

        internal override IChannelMessage Read(ReadOnlySpan<byte> payload, byte[] frame) => new Data(frame.AsMemory(^payload.Length));
    }
}
