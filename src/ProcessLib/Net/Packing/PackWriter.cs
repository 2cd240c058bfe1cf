using System.Buffers.Binary;
using System.Text;

namespace ProcessLib;

/// <summary>Writes MessagePack as Hyperware does (ENC-1). A general library would add more to a component than all of the SDK.</summary>
/// <param name="buffer">Where to write. It is replaced if it proves too small.</param>
internal sealed class PackWriter(byte[] buffer)
{
    /// <summary>What stands before each byte from 128 up.</summary>
    public const byte UInt8 = 0xcc;

    public const byte NilCode = 0xc0;

    private byte[] _buffer = buffer;

    public PackWriter()
        : this(new byte[128])
    {
    }

    public int Length { get; set; }

    public Span<byte> Written => _buffer.AsSpan(0, Length);

    public byte[] ToArray() => Written.ToArray();

    /// <summary>Gives at least that much room. Add what was used to <see cref="Length"/>.</summary>
    public Span<byte> Room(int bytes)
    {
        if (_buffer.Length - Length < bytes)
            System.Array.Resize(ref _buffer, Math.Max(Length + bytes, _buffer.Length * 2));
        return _buffer.AsSpan(Length);
    }

    public PackWriter Nil() => Put(NilCode, 0, 0);

    public PackWriter Boolean(bool value) => Put(value ? 0xc3 : 0xc2, 0, 0);

    public PackWriter Number(ulong? value) => value switch
    {
        null => Nil(),
        < 0x80 => Put((int)value.Value, 0, 0),
        <= byte.MaxValue => Put(UInt8, value.Value, 1),
        <= ushort.MaxValue => Put(0xcd, value.Value, 2),
        <= uint.MaxValue => Put(0xce, value.Value, 4),
        _ => Put(0xcf, value.Value, 8),
    };

    public PackWriter Signed(long value) => value switch
    {
        >= 0 => Number((ulong)value),
        >= -32 => Put((int)value, 0, 0),
        >= sbyte.MinValue => Put(0xd0, (ulong)value, 1),
        >= short.MinValue => Put(0xd1, (ulong)value, 2),
        >= int.MinValue => Put(0xd2, (ulong)value, 4),
        _ => Put(0xd3, (ulong)value, 8),
    };

    public PackWriter Float(double value, int bytes) =>
        bytes == 4 ? Put(0xca, BitConverter.SingleToUInt32Bits((float)value), 4) : Put(0xcb, BitConverter.DoubleToUInt64Bits(value), 8);

    /// <summary>MessagePack has no such number, so it is 16 bytes of binary data.</summary>
    public void Wide(UInt128 value)
    {
        BinaryPrimitives.WriteUInt128BigEndian(Put(0xc4, 16, 1).Room(16), value);
        Length += 16;
    }

    public PackWriter Array(int count) => Header(count, 0x90, 16, 0xdc);

    public PackWriter Map(int count) => Header(count, 0x80, 16, 0xde);

    /// <summary>Begins a case with a payload, which is to follow.</summary>
    public PackWriter Case(string name) => Map(1).Text(name);

    public PackWriter Text(string? value)
    {
        if (value is null)
            return Nil();
        var length = Encoding.UTF8.GetByteCount(value);
        _ = length is >= 32 and <= byte.MaxValue ? Put(0xd9, (ulong)length, 1) : Header(length, 0xa0, 32, 0xda);
        Encoding.UTF8.GetBytes(value, Room(length));
        Length += length;
        return this;
    }

    public PackWriter List<T>(IReadOnlyList<T> items, Action<PackWriter, T> write)
    {
        Array(items.Count);
        for (var i = 0; i < items.Count; i++)
            write(this, items[i]);
        return this;
    }

    public PackWriter Texts(IReadOnlyList<string> items) => List(items, static (writer, item) => writer.Text(item));

    /// <summary>Writes bytes as an array of integers.</summary>
    public PackWriter Bytes(ReadOnlySpan<byte> bytes) => Array(bytes.Length).Items(bytes);

    /// <summary>Writes bytes as items of an array that has been begun.</summary>
    public PackWriter Items(ReadOnlySpan<byte> bytes)
    {
        var room = Room(2 * bytes.Length);
        var at = 0;
        foreach (var next in bytes)
        {
            room[at] = UInt8;
            at += next >> 7;
            room[at++] = next;
        }

        Length += at;
        return this;
    }

    private PackWriter Header(int count, int shortCode, int shortLimit, int code16) =>
        count < shortLimit ? Put(shortCode | count, 0, 0)
        : count <= ushort.MaxValue ? Put(code16, (ulong)count, 2)
        : Put(code16 + 1, (ulong)count, 4);

    private PackWriter Put(int code, ulong value, int width)
    {
        var room = Room(1 + width);
        room[0] = (byte)code;
        for (var i = width; i > 0; i--, value >>= 8)
            room[i] = (byte)value;
        Length += 1 + width;
        return this;
    }
}
