using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace ProcessLib.Channels;

/// <summary>Turns one process's messages into frames and back, and moves the channels in them.</summary>
internal sealed unsafe class MessageCodec(ChannelHub hub)
{
    private const int MaxChannels = 64;

    // The ends in a message bring their queues along.
    private const int MaxFrameBytes = 16 << 20;

    private readonly Dictionary<Type, MessageType> _byType = [];
    private readonly Dictionary<long, MessageType> _byHash = [];
    private MessageType? _lastWritten;
    private MessageType? _lastRead;
    private MessageChannel? _carrier;
    private List<MessageChannel>? _outgoing;
    private IReadOnlyList<MessageChannel>? _incoming;
    private HashSet<MessageChannel>? _used;

    public void Learn(IEnumerable<MessageType> types)
    {
        foreach (var type in types)
        {
            if (_byHash.TryGetValue(type.Hash, out var other) && other.Type != type.Type)
                throw new ArgumentException(
                    $"{other.Type} and {type.Type} are both the message '{type.Name}'. Give MessageType.Of another name for one.");
            _byType[type.Type] = _byHash[type.Hash] = type;
        }
    }

    /// <summary>Makes the frame of a message for <paramref name="carrier"/>. If it throws, no channel has moved.</summary>
    public byte[] Encode(IChannelMessage message, MessageChannel carrier)
    {
        var type = _lastWritten;
        if (type is null || !ReferenceEquals(type.Type, message.GetType()))
            type = _lastWritten = Find(message);
        ReadOnlySpan<byte> payload;
        _carrier = carrier;
        _outgoing = null;
        try
        {
            payload = type.Write(message);
        }
        finally
        {
            _carrier = null;
        }

        if (payload.Length > MessageChannel.MaxMessageBytes)
            throw new ArgumentException(
                $"The message has {payload.Length} bytes, and a channel takes {MessageChannel.MaxMessageBytes}. Send it in parts.",
                nameof(message));
        return _outgoing is null ? NewFrame(type, payload, 0) : Move(type, payload, _outgoing, carrier);
    }

    /// <summary>Reads a frame that was taken from <paramref name="carrier"/>, whose holder gets the channels in it.</summary>
    public IChannelMessage Decode(in ReadOnlyMemory<byte> frame, MessageChannel carrier)
    {
        var bytes = frame.Span;
        fixed (byte* start = bytes)
        {
            var header = (Frame*)start;
            var at = Frame.Size + header->NameLength;
            if (at > bytes.Length)
                return new UnknownMessage("", "It is cut short.");
            var type = _lastRead;
            if (type is null || type.Hash != header->Type)
                type = _lastRead = _byHash.GetValueOrDefault(header->Type);
            if (type is null || header->ChannelCount != 0)
                return DecodeWithChannels(type, frame[at..], Encoding.UTF8.GetString(bytes[Frame.Size..at]), header->ChannelCount, carrier);
            try
            {
                return type.Read(new ReadOnlySpan<byte>(start + at, bytes.Length - at), frame);
            }
            catch (JsonException e)
            {
                return new UnknownMessage(type.Name, e.Message);
            }
        }
    }

    /// <summary>Runs <paramref name="read"/> on JSON whose numbers stand for <paramref name="channels"/>, and says which it took.</summary>
    public T ReadWith<T>(IReadOnlyList<MessageChannel> channels, Func<T> read, out HashSet<MessageChannel> used)
    {
        (_incoming, _used) = (channels, used = []);
        try
        {
            return read();
        }
        finally
        {
            (_incoming, _used) = (null, null);
        }
    }

    public MessageChannel? Attached(int index)
    {
        if (_incoming is null || index < 0 || index >= _incoming.Count)
            return null;
        _used!.Add(_incoming[index]);
        return _incoming[index];
    }

    public int Attach(MessageChannel channel)
    {
        channel.CheckMovable();
        if (_carrier is null)
            throw new InvalidOperationException(
                "A channel travels only in a message on another channel. It cannot be stored, or sent in a request.");
        _outgoing ??= [];
        if (channel == _carrier || _outgoing.Contains(channel) || _outgoing.Count == MaxChannels)
            throw new ArgumentException($"A message moves at most {MaxChannels} channels, each once, and not the one that it is sent on.");
        _outgoing.Add(channel);
        return _outgoing.Count - 1;
    }

    private static byte[] NewFrame(MessageType type, ReadOnlySpan<byte> content, int channelCount)
    {
        var name = type.Utf8Name;
        var frame = new byte[Frame.Size + name.Length + content.Length];
        fixed (byte* start = frame, nameStart = name, contentStart = content)
        {
            var header = (Frame*)start;
            header->NameLength = (ushort)name.Length;
            header->ChannelCount = (ushort)channelCount;
            header->Type = type.Hash;
            Unsafe.CopyBlockUnaligned(start + Frame.Size, nameStart, (uint)name.Length);
            Unsafe.CopyBlockUnaligned(start + Frame.Size + name.Length, contentStart, (uint)content.Length);
        }

        return frame;
    }

    private static byte[] Move(MessageType type, ReadOnlySpan<byte> payload, List<MessageChannel> channels, MessageChannel carrier)
    {
        var parcels = channels.ConvertAll(channel => channel.ToParcel());
        var content = Packing.Pack([.. parcels.ConvertAll(parcel => parcel.Pack()), payload.ToArray()]);
        if (content.Length > MaxFrameBytes)
            throw new ArgumentException(
                $"With what its channels have queued, the message has {content.Length} bytes, which is over {MaxFrameBytes}. Move fewer at once."
            );
        for (var i = 0; i < channels.Count; i++)
            channels[i].Depart(carrier, parcels[i].Ticket);
        return NewFrame(type, content, channels.Count);
    }

    private MessageType Find(IChannelMessage message) => _byType.GetValueOrDefault(message.GetType()) ?? throw new ArgumentException(
        message is UnknownMessage or ChannelClosed
            ? $"{message.GetType().Name} only reports what happened on a channel, and cannot be sent."
            : $"{message.GetType().Name} is not among this app's messages. Add MessageType.Of<{message.GetType().Name}>() to its spec's Messages.",
        nameof(message));

    // Every end that came is claimed, so that those which the app does not get can be closed.
    private IChannelMessage DecodeWithChannels(
        MessageType? type,
        ReadOnlyMemory<byte> content,
        string name,
        int count,
        MessageChannel carrier)
    {
        var parts = count == 0 ? [content] : Packing.Unpack(content, MaxChannels + 1);
        if (parts?.Count != count + 1)
            return new UnknownMessage(name, "Its channels are cut short.");
        var channels = new List<MessageChannel>();
        for (var i = 0; i < count && Parcel.Unpack(parts[i]) is { } parcel; i++)
            channels.Add(MessageChannel.Arrive(hub, carrier, parcel));

        IChannelMessage message = new UnknownMessage(name, "Its type is not among the Messages of this app's spec.");
        HashSet<MessageChannel> kept = [];
        try
        {
            if (type is not null)
            {
                message = ReadWith(channels, () => type.Read(parts[count].Span, parts[count]), out var used);
                kept = used;
            }
        }
        catch (JsonException e)
        {
            message = new UnknownMessage(name, e.Message);
        }

        channels.FindAll(channel => !kept.Contains(channel)).ForEach(channel => channel.Dispose());
        return message;
    }
}
