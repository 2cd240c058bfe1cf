using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace ProcessLib.Generated;

/// <summary>bincode 1 (BIN-1): little-endian numbers at their full width, counts of eight bytes, and no names.</summary>
internal sealed class BincodeInput(byte[] input) : BinaryInput(input.Length)
{
    private int _at;

    internal override int Left => input.Length - _at;

    private protected override int Position => _at;

    public override bool ReadBoolean() => Take(1)[0] is <= 1 and var flag ? flag == 1 : throw Error("Expected 0 or 1");

    public override long ReadSigned(int bytes) => (long)(ReadUnsigned(bytes) << (64 - (8 * bytes))) >> (64 - (8 * bytes));

    public override ulong ReadUnsigned(int bytes)
    {
        var taken = Take(bytes);
        var value = 0UL;
        for (var i = bytes - 1; i >= 0; i--)
            value = (value << 8) | taken[i];
        return value;
    }

    public override UInt128 ReadWide() => new(lower: ReadUnsigned(8), upper: ReadUnsigned(8));

    public override double ReadFloat(int bytes) =>
        bytes == 4 ? BitConverter.UInt32BitsToSingle((uint)ReadUnsigned(4)) : BitConverter.UInt64BitsToDouble(ReadUnsigned(8));

    public override Rune ReadRune()
    {
        if (Rune.DecodeFromUtf8(input.AsSpan(_at), out var rune, out var length) != OperationStatus.Done)
            throw Error("Expected a character");
        _at += length;
        return rune;
    }

    public override string ReadString() =>
        Take(StartList(null)) is var text && Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : throw Error("Expected UTF-8");

    public override byte[] ReadBytes(int? length) => Take(StartList(length)).ToArray();

    public override void ReadUnit()
    {
    }

    public override bool ReadIsSome() => ReadBoolean();

    public override int StartList(int? length) => length ?? Counted(ReadUnsigned(8));

    public override int StartMap() => StartList(null);

    public override void StartRecord(WireNames names, int count, int least) => Fields.Enter(names, -1, count);

    public override bool NextField(out int index)
    {
        var hasMore = Fields.Current.Left-- > 0;
        index = ++Fields.Current.Index;
        if (!hasMore)
            End();
        return hasMore;
    }

    public override int StartCase(WireNames names, int count)
    {
        var index = ReadUnsigned(4);
        Fields.Enter(names, index < (ulong)count ? (int)index : throw Error("There is no case number " + index));
        return (int)index;
    }

    public override void StartPayload(bool hasPayload)
    {
    }

    private ReadOnlySpan<byte> Take(int count) =>
        count <= Left ? input.AsSpan((_at += count) - count, count) : throw Error("It ends too soon");
}

/// <inheritdoc cref="BincodeInput"/>
internal sealed class BincodeOutput : BinaryOutput
{
    public override void WriteBoolean(bool value) => WriteUnsigned(value ? 1u : 0, 1);

    public override void WriteSigned(long value, int bytes) => WriteUnsigned((ulong)value, bytes);

    public override void WriteUnsigned(ulong value, int bytes)
    {
        var room = Buffer.Room(bytes);
        for (var i = 0; i < bytes; i++, value >>= 8)
            room[i] = (byte)value;
        Buffer.Length += bytes;
    }

    public override void WriteWide(UInt128 value)
    {
        WriteUnsigned((ulong)value, 8);
        WriteUnsigned((ulong)(value >> 64), 8);
    }

    public override void WriteFloat(double value, int bytes) =>
        WriteUnsigned(bytes == 4 ? BitConverter.SingleToUInt32Bits((float)value) : BitConverter.DoubleToUInt64Bits(value), bytes);

    public override void WriteRune(Rune value) => Buffer.Length += value.EncodeToUtf8(Buffer.Room(4));

    public override void WriteString(string value) => WriteBytes(Encoding.UTF8.GetBytes(value), null);

    public override void WriteBytes(ReadOnlySpan<byte> value, int? length)
    {
        StartList(value.Length, length);
        value.CopyTo(Buffer.Room(value.Length));
        Buffer.Length += value.Length;
    }

    public override void WriteUnit()
    {
    }

    public override void WriteIsSome(bool isSome) => WriteBoolean(isSome);

    public override void StartList(int count, int? length)
    {
        Check(count, length);
        if (length is null)
            WriteUnsigned((ulong)count, 8);
    }

    public override void StartMap(int count) => StartList(count, null);

    public override void StartCase(WireNames names, int index, bool hasPayload)
    {
        Fields.Enter(names, index);
        WriteUnsigned((ulong)index, 4);
    }
}
