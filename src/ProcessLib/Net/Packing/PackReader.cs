using System.Text;
using System.Text.Unicode;

namespace ProcessLib;

internal delegate T PackRead<out T>(ref PackReader reader);

/// <summary>
/// Reads MessagePack in every form that Hyperdrive accepts (ENC-2). Whatever is wrong is a <see cref="FormatException"/>,
/// and no count is believed that the input is too short for.
/// </summary>
/// <param name="input">What to read. It is overwritten in places.</param>
internal ref struct PackReader(Span<byte> input)
{
    private readonly Span<byte> _input = input;

    public int Position { get; set; }

    public readonly Span<byte> Rest => _input[Position..];

    public readonly bool IsAtBinary => Peek() is >= 0xc4 and <= 0xc6;

    public readonly bool IsAtMap => Peek() is (>= 0x80 and <= 0x8f) or 0xde or 0xdf;

    /// <summary>Passes a nil, if that is what comes next.</summary>
    public bool TryNil()
    {
        if (Peek() != PackWriter.NilCode)
            return false;
        Position++;
        return true;
    }

    public bool Boolean() => Next() switch
    {
        0xc2 => false,
        0xc3 => true,
        _ => throw Expected("a boolean"),
    };

    public ulong Number(ulong max = ulong.MaxValue)
    {
        var code = Next();
        var value = code switch
        {
            < 0x80 => code,
            >= 0xcc and <= 0xcf => BigEndian(1 << (code - 0xcc)),
            >= 0xd0 and <= 0xd3 when Peek() < 0x80 => BigEndian(1 << (code - 0xd0)),
            _ => throw Expected("a whole number from 0 up"),
        };
        return value <= max ? value : throw Expected("a smaller number");
    }

    public long Signed()
    {
        if (Peek() >= 0xe0)
            return (sbyte)Next();
        if (Peek() is not (>= 0xd0 and <= 0xd3))
            return (long)Number(long.MaxValue);
        var width = 1 << (Next() - 0xd0);
        return (long)(BigEndian(width) << (64 - (8 * width))) >> (64 - (8 * width));
    }

    /// <summary>Reads a number of any kind.</summary>
    public double Float() =>
        Peek() == 0xcf ? Number()
        : Peek() is not (0xca or 0xcb) ? Signed()
        : Next() == 0xca ? BitConverter.UInt32BitsToSingle((uint)BigEndian(4))
        : BitConverter.UInt64BitsToDouble(BigEndian(8));

    public int Array() => Count(Next(), 0x90, 16, 0xdc, "an array");

    public int Map() => Count(Next(), 0x80, 16, 0xde, "a map");

    public void Tuple(int length)
    {
        if (Array() != length)
            throw Expected($"an array of {length}");
    }

    /// <summary>Begins a record, whose fields are then read in order. A field that a map leaves out reads as nil.</summary>
    public void Record(params scoped ReadOnlySpan<string> fields)
    {
        if (IsAtMap)
            PutInOrder(fields);
        else
            Tuple(fields.Length);
    }

    /// <summary>Gives the name of a case. Its payload, if it has one, comes next.</summary>
    public string Case() => !IsAtMap || Map() == 1 ? Text() : throw Expected("a map of one entry");

    public string Text()
    {
        var code = Next();
        var bytes = Take(code == 0xd9 ? Fitting(BigEndian(1)) : Count(code, 0xa0, 32, 0xda, "a string"));
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : throw Expected("UTF-8");
    }

    public string? TextOrNil() => TryNil() ? null : Text();

    public Address Address() => ProcessLib.Address.TryParse(Text(), out var address) ? address : throw Expected("an address");

    public List<T> List<T>(PackRead<T> read)
    {
        var items = new List<T>();
        for (var left = Array(); left > 0; left--)
            items.Add(read(ref this));
        return items;
    }

    public List<string> Texts() => List(static (ref reader) => reader.Text());

    public byte[] Bytes()
    {
        if (IsAtBinary)
            return Take(Fitting(BigEndian(1 << (Next() - 0xc4)))).ToArray();
        var bytes = new byte[Array()];
        Items(bytes);
        return bytes;
    }

    /// <summary>Fills <paramref name="bytes"/> with items of an array that has been begun.</summary>
    public void Items(scoped Span<byte> bytes)
    {
        for (var i = 0; i < bytes.Length; i++)
            bytes[i] = (byte)Number(byte.MaxValue);
    }

    /// <summary>Passes one value. It counts in place of recursing, so no nesting is too deep.</summary>
    public void Skip()
    {
        for (var left = 1L; left > 0; left--)
        {
            var code = Next();
            if (code is (>= 0x80 and <= 0x8f) or 0xde or 0xdf)
                left += 2L * Count(code, 0x80, 16, 0xde, "a map");
            else if (code is (>= 0x90 and <= 0x9f) or 0xdc or 0xdd)
                left += Count(code, 0x90, 16, 0xdc, "an array");
            else
                Take(Fitting(SizeOfScalar(code)));
        }
    }

    public readonly FormatException Expected(string what) => new($"Expected {what} near byte {Position} of the MessagePack.");

    private ulong SizeOfScalar(byte code) => code switch
    {
        < 0x80 or >= 0xe0 or 0xc0 or 0xc2 or 0xc3 => 0,
        >= 0xa0 and <= 0xbf => code & 0x1fu,
        >= 0xc4 and <= 0xc6 => BigEndian(1 << (code - 0xc4)),
        >= 0xc7 and <= 0xc9 => BigEndian(1 << (code - 0xc7)) + 1,
        >= 0xca and <= 0xd3 => 1u << (code & 3),
        >= 0xd4 and <= 0xd8 => (1u << (code - 0xd4)) + 1,
        >= 0xd9 and <= 0xdb => BigEndian(1 << (code - 0xd9)),
        _ => throw Expected("a value"),
    };

    /// <summary>Overwrites the end of a map with its values in the record's order, so that no caller needs to know of maps.</summary>
    private void PutInOrder(scoped ReadOnlySpan<string> fields)
    {
        var start = Position;
        var values = new byte[]?[fields.Length];
        for (var left = Map(); left > 0; left--)
        {
            var field = fields.IndexOf(Text());
            var from = Position;
            Skip();
            if (field >= 0)
                values[field] = values[field] is null ? _input[from..Position].ToArray() : throw Expected($"only one {fields[field]}");
        }

        for (var field = fields.Length - 1; field >= 0; field--)
        {
            var value = values[field] ?? [PackWriter.NilCode];
            if (Position - value.Length < start)
                throw Expected("more fields");
            Position -= value.Length;
            value.CopyTo(Rest);
        }
    }

    private int Count(byte code, int shortCode, int shortLimit, int code16, string what) => Fitting(
        code >= shortCode && code < shortCode + shortLimit ? (ulong)(code - shortCode)
        : code == code16 ? BigEndian(2)
        : code == code16 + 1 ? BigEndian(4)
        : throw Expected(what));

    private readonly int Fitting(ulong count) => count <= (ulong)(_input.Length - Position) ? (int)count : throw Expected("more bytes");

    private ulong BigEndian(int width)
    {
        var value = 0UL;
        for (var i = 0; i < width; i++)
            value = (value << 8) | Next();
        return value;
    }

    private Span<byte> Take(int count)
    {
        Position += count;
        return _input.Slice(Position - count, count);
    }

    private readonly byte Peek() => Position < _input.Length ? _input[Position] : throw Expected("more bytes");

    private byte Next()
    {
        var next = Peek();
        Position++;
        return next;
    }
}
