using System.Runtime.InteropServices;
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
    private readonly HashSet<string> _interfacesWithErrors = [];
    private MessageType? _lastWritten;
    private MessageType? _lastRead;
    private MessageChannel? _carrier;
    private List<MessageChannel>? _outgoing;
    private IReadOnlyList<MessageChannel>? _incoming;
    private HashSet<MessageChannel>? _used;

    public static ArgumentException TooLarge(int length, string paramName = "message") =>
        new($"The message has {length} bytes, and a channel takes {MessageChannel.MaxMessageBytes}. Send it in parts.", paramName);

    public void Learn(IEnumerable<MessageType> types)
    {
        foreach (var type in types)
        {
            if (_byHash.TryGetValue(type.Hash, out var other) && other.Type != type.Type)
                throw new ArgumentException(
                    $"{other.Type} and {type.Type} are both the message '{type.Name}'. Give MessageType.Of another name for one.");
            _byType[type.Type] = _byHash[type.Hash] = type;
            if (type.IsError)
                _interfacesWithErrors.Add(type.Interface);
        }
    }

    public bool HasErrors(string name) => _interfacesWithErrors.Contains(name);

    public MessageType? Find(long hash) => _byHash.GetValueOrDefault(hash);

    public MessageType Find(Type message) => _byType.GetValueOrDefault(message) ?? throw new ArgumentException(
        message == typeof(UnknownMessage) || message == typeof(ChannelClosed)
            ? $"{message.Name} only reports what happened on a channel, and cannot be sent."
            : $"{message.Name} is not among this app's messages. Add MessageType.Of<{message.Name}>() to its spec's Messages.",
        nameof(message));

    /// <summary>Makes the frame of a message for <paramref name="carrier"/>. If it throws, no channel has moved.</summary>
    public byte[] Encode(IChannelMessage message, MessageChannel carrier)
    {
        var type = _lastWritten;
        if (type is null || !ReferenceEquals(type.Type, message.GetType()))
            type = _lastWritten = Find(message.GetType());
        byte[] frame;
        _carrier = carrier;
        _outgoing = null;
        try
        {
            frame = type.Write(message);
        }
        finally
        {
            _carrier = null;
        }

        var length = frame.Length - type.Head.Length;
        if (length > MessageChannel.MaxMessageBytes)
            throw TooLarge(length);
        return _outgoing is null ? frame : Move(type, frame.AsMemory(^length), _outgoing, carrier);
    }

    /// <summary>Reads a frame that was taken from <paramref name="carrier"/>, whose holder gets the channels in it.</summary>
    public IChannelMessage Decode(byte[] frame, MessageChannel carrier)
    {
        fixed (byte* start = &frame[0])
        {
            var header = (Frame*)start;
            var at = Frame.Size + header->NameLength;
            if (at > frame.Length)
                return new UnknownMessage("", "It is cut short.");
            var type = _lastRead;
            if (type is null || type.Hash != header->Type)
                type = _lastRead = _byHash.GetValueOrDefault(header->Type);
            if (type is null || header->ChannelCount != 0)
                return DecodeWithChannels(type, frame, at, header->ChannelCount, carrier);
            try
            {
                return type.Read(new ReadOnlySpan<byte>(start + at, frame.Length - at), frame);
            }
            catch (JsonException e)
            {
                return new UnknownMessage(type.Name, e.Message);
            }
        }
    }

    /// <summary>Closes the channels in a frame that nobody will read.</summary>
    public void Discard(byte[] frame, MessageChannel carrier)
    {
        var header = MemoryMarshal.Read<Frame>(frame);
        if (header.ChannelCount != 0 && Frame.Size + header.NameLength <= frame.Length)
            DecodeWithChannels(null, frame, Frame.Size + header.NameLength, header.ChannelCount, carrier);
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

    private static byte[] Move(MessageType type, ReadOnlyMemory<byte> payload, List<MessageChannel> channels, MessageChannel carrier)
    {
        var parcels = channels.ConvertAll(channel => channel.ToParcel());
        var content = Packing.Pack([.. parcels.ConvertAll(parcel => parcel.Pack()), payload]);
        if (content.Length > MaxFrameBytes)
            throw new ArgumentException(
                $"With what its channels have queued, the message has {content.Length} bytes, which is over {MaxFrameBytes}. Move fewer at once."
            );
        for (var i = 0; i < channels.Count; i++)
            channels[i].Depart(carrier, parcels[i].Ticket);
        byte[] frame = [.. type.Head, .. content];
        fixed (byte* start = frame)
            ((Frame*)start)->ChannelCount = (ushort)channels.Count;
        return frame;
    }

    // Every end that came is claimed, so that those which the app does not get can be closed.
    private IChannelMessage DecodeWithChannels(MessageType? type, byte[] frame, int at, int count, MessageChannel carrier)
    {
        var name = Encoding.UTF8.GetString(frame, Frame.Size, at - Frame.Size);
        var content = frame.AsMemory(at);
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
                message = ReadWith(channels, () => type.Read(parts[count].Span, parts[count].ToArray()), out var used);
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
