using System.Buffers.Binary;
using System.Text;

namespace ProcessLib.Generated;

/// <summary>MessagePack as <c>rmp_serde</c> reads it (MPK-1, MPK-2): a record is an array, or a map by name.</summary>
internal sealed class MessagePackInput(byte[] input) : BinaryInput(input.Length)
{
    private int _at;

    internal override int Left => input.Length - _at;

    private protected override int Position => _at;

    private byte Next => Left > 0 ? input[_at] : throw Error("It ends too soon");

    private bool IsAtNumber => Next is < 0x80 or >= 0xe0 or (>= 0xcc and <= 0xd3);

    public override bool ReadBoolean() => Read(static (ref reader) => reader.Boolean());

    public override long ReadSigned(int bytes)
    {
        var (value, most) = (Read(static (ref reader) => reader.Signed()), long.MaxValue >> (64 - (8 * bytes)));
        return value <= most && value >= ~most ? value : throw TooLarge();
    }

    public override ulong ReadUnsigned(int bytes) =>
        Read(static (ref reader) => reader.Number()) is var value && value <= ulong.MaxValue >> (64 - (8 * bytes))
            ? value
            : throw TooLarge();

    public override UInt128 ReadWide() => IsAtNumber ? ReadUnsigned(8) : BinaryPrimitives.ReadUInt128BigEndian(ReadBytes(16));

    public override double ReadFloat(int bytes) => Read(static (ref reader) => reader.Float());

    public override Rune ReadRune() =>
        ReadString() is { Length: > 0 } text && Rune.GetRuneAt(text, 0) is var rune && rune.Utf16SequenceLength == text.Length
            ? rune
            : throw Error("Expected one character");

    public override string ReadString() => Read(static (ref reader) => reader.Text());

    public override byte[] ReadBytes(int? length)
    {
        var bytes = Read(static (ref reader) => reader.Bytes());
        Check(bytes.Length, length);
        return bytes;
    }

    public override void ReadUnit()
    {
        if (ReadIsSome())
            throw Error("Expected nil");
    }

    public override bool ReadIsSome() => !Read(static (ref reader) => reader.TryNil());

    public override int StartList(int? length) => Check(Read(static (ref reader) => reader.Array()), length);

    public override int StartMap() => Read(static (ref reader) => reader.Map());

    public override void StartRecord(WireNames names, int count, int least)
    {
        var isNamed = Reader().IsAtMap;
        var given = isNamed ? StartMap() : StartList(null);
        if (!isNamed && (given < least || given > count))
            throw given < least ? MissingField(names.Names[given]) : Error("It has " + given + " fields, where its type has " + count);
        Fields.Enter(names, -1, given, isNamed);
    }

    public override bool NextField(out int index)
    {
        ref var record = ref Fields.Current;
        while (record.Left-- > 0)
        {
            index = record.Index = record.IsNamed ? Array.IndexOf(record.Names.Names, ReadString()) : record.Index + 1;
            if (index >= 0)
                return true;
            var reader = Reader();
            reader.Skip();
            _at = reader.Position;
        }

        End();
        index = -1;
        return false;
    }

    public override int StartCase(WireNames names, int count)
    {
        var hasPayload = Reader().IsAtMap;
        if (hasPayload && StartMap() != 1)
            throw Error("Expected a map of one entry");
        var index = IsAtNumber
            ? ReadUnsigned(4) is var number && number < (ulong)count ? (int)number : -1
            : Array.IndexOf(names.Names, ReadString());
        Fields.Enter(names, index >= 0 ? index : throw Error("Expected one of " + string.Join(", ", names.Names)), isNamed: hasPayload);
        return index;
    }

    public override void StartPayload(bool hasPayload)
    {
        if (hasPayload && !Fields.Current.IsNamed)
            throw Error("The case needs a value");
        if (!hasPayload && Fields.Current.IsNamed)
            ReadUnit();
    }

    private PackReader Reader() => new(input) { Position = _at };

    private T Read<T>(PackRead<T> read)
    {
        var reader = Reader();
        var value = read(ref reader);
        _at = reader.Position;
        return value;
    }

    private int Check(int count, int? length) =>
        length is null || count == length ? count : throw Error("It has " + count + " items, where its type has " + length);

    private FormatException TooLarge() => Error("The number is outside its type");
}

/// <summary>MessagePack as <c>rmp_serde::to_vec</c> writes it (ENC-1).</summary>
internal sealed class MessagePackOutput : BinaryOutput
{
    public override void WriteBoolean(bool value) => Buffer.Boolean(value);

    public override void WriteSigned(long value, int bytes) => Buffer.Signed(value);

    public override void WriteUnsigned(ulong value, int bytes) => Buffer.Number(value);

    public override void WriteWide(UInt128 value) => Buffer.Wide(value);

    public override void WriteFloat(double value, int bytes) => Buffer.Float(value, bytes);

    public override void WriteRune(Rune value) => Buffer.Text(value.ToString());

    public override void WriteString(string value) => Buffer.Text(value);

    public override void WriteBytes(ReadOnlySpan<byte> value, int? length)
    {
        Check(value.Length, length);
        Buffer.Bytes(value);
    }

    public override void WriteUnit() => Buffer.Nil();

    public override void WriteIsSome(bool isSome)
    {
        if (!isSome)
            Buffer.Nil();
    }

    public override void StartList(int count, int? length)
    {
        Check(count, length);
        Buffer.Array(count);
    }

    public override void StartMap(int count) => Buffer.Map(count);

    public override void StartCase(WireNames names, int index, bool hasPayload)
    {
        Fields.Enter(names, index);
        (hasPayload ? Buffer.Map(1) : Buffer).Text(names.Names[index]);
    }
}
