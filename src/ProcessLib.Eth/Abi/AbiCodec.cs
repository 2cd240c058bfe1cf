using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>
/// Encodes and decodes one Solidity type. Nethereum does the single values. Arrays and tuples are laid out here, because its own
/// need reflection that trimming breaks, and take data that is cut short for valid.
/// </summary>
/// <param name="Name">As it stands in a signature.</param>
/// <param name="Size">Its bytes, or null if they depend on the value.</param>
/// <param name="Encode">Gives a value's bytes.</param>
/// <param name="Decode">Gives the value that starts at an offset.</param>
internal sealed record AbiCodec(string Name, int? Size, Func<object, byte[]> Encode, Func<AbiData, int, object> Decode)
{
    /// <summary>The members, if it is a tuple. Its value is then an array of theirs.</summary>
    public AbiCodec[]? Parts { get; init; }

    public bool IsIndexed { get; init; }

    /// <summary>Whether it is one word that stands for itself in a topic.</summary>
    public bool IsWord => Size == 32 && Parts is null && Name[^1] != ']';

    /// <summary>The parameters that it stands for: its members, or itself alone.</summary>
    public AbiCodec AsParameters => Parts is null ? Tuple(this) : this;

    public static AbiCodec Tuple(params AbiCodec[] parts) => new(
        "(" + string.Join(',', parts.Select(part => part.Name)) + ")",
        parts.Any(part => part.Size is null) ? null : parts.Sum(part => part.Size),
        values => Join(i => parts[i], (object[])values),
        (data, at) => Split(i => parts[i], parts.Length, data, at))
    { Parts = parts };

    public static AbiCodec List(AbiCodec item) => new(
        item.Name + "[]",
        null,
        values => [.. Abi.Word(((object[])values).Length), .. Join(_ => item, (object[])values)],
        (data, at) => Split(_ => item, data.Length(at), data, at + 32));

    public static AbiCodec Array(AbiCodec item, int length) => new(
        $"{item.Name}[{length}]",
        checked(item.Size * length),
        values => ((object[])values).Length is var count && count == length
            ? Join(_ => item, (object[])values)
            : throw new ArgumentException($"A {item.Name}[{length}] has {length} items, not {count}."),
        (data, at) => Split(_ => item, length, data, at));

    /// <summary>Values of a fixed size stand in the head. Each other leaves its offset there, and follows it.</summary>
    private static byte[] Join(Func<int, AbiCodec> typeAt, object[] values)
    {
        var (head, tail, headSize) = (new List<byte>(), new List<byte>(), 0);
        for (var i = 0; i < values.Length; i++)
            headSize += typeAt(i).Size ?? 32;
        for (var i = 0; i < values.Length; i++)
        {
            if (typeAt(i).Size is null)
                head.AddRange(Abi.Word(headSize + tail.Count));
            (typeAt(i).Size is null ? tail : head).AddRange(typeAt(i).Encode(values[i]));
        }

        return [.. head, .. tail];
    }

    private static object[] Split(Func<int, AbiCodec> typeAt, int count, AbiData data, int start)
    {
        var values = new List<object>();
        for (var at = start; values.Count < count;)
        {
            var type = typeAt(values.Count);
            values.Add(type.Decode(data, type.Size is null ? start + data.Length(at) : at));
            at += type.Size ?? 32;
        }

        return [.. values];
    }
}

/// <summary>Bytes from a contract, which may be hostile.</summary>
internal sealed class AbiData(ReadOnlyMemory<byte> bytes)
{
    // Offsets may point at the same bytes again and again, which would make a small answer decode into a vast one.
    private long _allowance = 4L * bytes.Length;

    public int Size => bytes.Length;

    public byte[] Take(int at, int count)
    {
        if (count > bytes.Length - at)
            throw new FormatException($"The data ends after {bytes.Length} bytes, before all of its values.");
        return (_allowance -= count) >= 0
            ? bytes.Slice(at, count).ToArray()
            : throw new FormatException("The data uses the same bytes too many times.");
    }

    /// <summary>Reads an offset or a count, neither of which can exceed the data's length.</summary>
    public int Length(int at) => new BigInteger(Take(at, 32), isUnsigned: true, isBigEndian: true) is var value && value <= bytes.Length
        ? (int)value
        : throw new FormatException("The data has an offset or a length that points past its end.");
}
