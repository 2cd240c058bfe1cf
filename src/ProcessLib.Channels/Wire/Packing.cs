using System.Buffers.Binary;

namespace ProcessLib.Channels;

/// <summary>Lists of byte strings: a count, then each with its length, all as 32-bit numbers.</summary>
internal static class Packing
{
    public static byte[] Pack(IReadOnlyCollection<ReadOnlyMemory<byte>> items)
    {
        var size = sizeof(int);
        foreach (var item in items)
            size += sizeof(int) + item.Length;
        var packed = new byte[size];
        BinaryPrimitives.WriteInt32LittleEndian(packed, items.Count);
        var at = sizeof(int);
        foreach (var item in items)
        {
            BinaryPrimitives.WriteInt32LittleEndian(packed.AsSpan(at), item.Length);
            item.CopyTo(packed.AsMemory(at + sizeof(int)));
            at += sizeof(int) + item.Length;
        }

        return packed;
    }

    /// <summary>
    /// Gives null unless these are at most <paramref name="maxCount"/> items of at least <paramref name="minLength"/> bytes.
    /// </summary>
    public static List<ReadOnlyMemory<byte>>? Unpack(ReadOnlyMemory<byte> packed, int maxCount, int minLength = 0)
    {
        if (!BinaryPrimitives.TryReadInt32LittleEndian(packed.Span, out var count) || count < 0 || count > maxCount)
            return null;
        var items = new List<ReadOnlyMemory<byte>>(count);
        var rest = packed[sizeof(int)..];
        while (items.Count < count)
        {
            if (!BinaryPrimitives.TryReadInt32LittleEndian(rest.Span, out var length)
                || length < minLength
                || length > rest.Length - sizeof(int))
                return null;
            items.Add(rest.Slice(sizeof(int), length));
            rest = rest[(sizeof(int) + length)..];
        }

        return items;
    }

    public static byte[] PackFrames(byte[][] frames) => Pack(Array.ConvertAll(frames, frame => new ReadOnlyMemory<byte>(frame)));

    public static byte[][]? UnpackFrames(ReadOnlyMemory<byte> packed) =>
        Unpack(packed, MessageChannel.Capacity, Frame.Size)?.ConvertAll(frame => frame.ToArray()).ToArray();
}
