using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>Bytes and numbers as Ethereum writes them: <c>0x</c> and hexadecimal digits.</summary>
public static class Hex
{
    /// <summary>Writes bytes, in lower case.</summary>
    public static string FromBytes(ReadOnlySpan<byte> bytes) => "0x" + Convert.ToHexStringLower(bytes);

    /// <summary>Reads bytes. The <c>0x</c> is optional.</summary>
    /// <exception cref="FormatException">A character is no digit, or the count of digits is odd.</exception>
    public static byte[] ToBytes(string text)
    {
        var digits = Digits(text);
        if (digits.Length % 2 == 0 && digits.Length / 2 is var length && new byte[length] is var bytes &&
            Convert.FromHexString(digits, bytes, out _, out _) == System.Buffers.OperationStatus.Done)
        {
            return bytes;
        }

        throw Refused(text, "hex data", FindNonDigit(text) ?? "it has an odd number of digits, and a byte takes two");
    }

    /// <summary>Writes a quantity, without leading zeros.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative, or needs more than 256 bits.</exception>
    public static string FromQuantity(BigInteger value)
    {
        var digits = Convert.ToHexStringLower(Unsigned(value, nameof(value)));
        return digits.Length == 0 ? "0x0" : string.Concat("0x", digits.AsSpan(digits[0] == '0' ? 1 : 0));
    }

    /// <summary>Reads a quantity of up to 256 bits. The <c>0x</c> is required, as the digits could otherwise be decimal.</summary>
    /// <exception cref="FormatException">It is not such a quantity.</exception>
    public static BigInteger ToQuantity(string text)
    {
        var digits = Digits(text);
        var problem = digits.Length == text.Length ? "it does not start with 0x"
            : digits.IsEmpty ? "it has no digits"
            : FindNonDigit(text) ?? (digits.TrimStart('0').Length > 64 ? "it needs more than 256 bits" : null);
        return problem is null
            ? new BigInteger(
                Convert.FromHexString(digits.Length % 2 == 0 ? digits : string.Concat("0", digits)),
                isUnsigned: true,
                isBigEndian: true)
            : throw Refused(text, "a quantity", problem);
    }

    /// <summary>The shortest big-endian bytes of a quantity, which for zero are none.</summary>
    internal static byte[] Unsigned(BigInteger value, string name) =>
        value.Sign < 0 || value.GetBitLength() > 256
            ? throw new ArgumentOutOfRangeException(name, "A quantity is from 0 to 2^256 - 1, and this is " + value + ".")
        : value.IsZero ? []
        : value.ToByteArray(isUnsigned: true, isBigEndian: true);

    internal static ReadOnlySpan<char> Digits(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.AsSpan(text is ['0', 'x' or 'X', ..] ? 2 : 0);
    }

    /// <summary>Says why the text is not exactly so many bytes, or gives null. It quotes none of the text's digits.</summary>
    internal static string? FindProblem(string text, int bytes) =>
        FindNonDigit(text) ?? (Digits(text).Length is var count && count != 2 * bytes ? $"it has {count} digits, not {2 * bytes}" : null);

    /// <summary>Gives <c>0x</c> and lower-case digits.</summary>
    internal static string Normalize(string text) => (Digits(text).Length == text.Length ? "0x" + text : text).ToLowerInvariant();

    // Text of a key's length is not quoted, in case it is one that was passed in the wrong place.
    internal static FormatException Refused(string text, string wanted, string problem) =>
        new((text.Length < 60 ? "'" + text + "'" : "The text") + " is not " + wanted + ": " + problem + ".");

    private static string? FindNonDigit(string text)
    {
        for (var i = text.Length - Digits(text).Length; i < text.Length; i++)
        {
            var c = text[i];
            if ((uint)(c - '0') > 9 && (uint)((c | 0x20) - 'a') > 5)
                return $"character {i + 1} is not a hex digit";
        }

        return null;
    }
}

/// <summary>For <see cref="WireConverterAttribute"/>: bytes as <c>"0x01ff"</c>.</summary>
public sealed class HexBytesConverter : WireConverter<byte[]>
{
    /// <inheritdoc/>
    public override byte[] Read(ref WireReader reader) => Hex.ToBytes(reader.ReadString());

    /// <inheritdoc/>
    public override void Write(WireWriter writer, byte[] value) => writer.WriteString(Hex.FromBytes(value));
}

/// <summary>For <see cref="WireConverterAttribute"/>: a number of up to 256 bits as <c>"0x1b4"</c>.</summary>
public sealed class QuantityConverter : WireConverter<BigInteger>
{
    /// <inheritdoc/>
    public override BigInteger Read(ref WireReader reader) => Hex.ToQuantity(reader.ReadString());

    /// <inheritdoc/>
    public override void Write(WireWriter writer, BigInteger value) => writer.WriteString(Hex.FromQuantity(value));
}

/// <summary>For <see cref="WireConverterAttribute"/>: a number of up to 64 bits as <c>"0x1b4"</c>.</summary>
public sealed class Quantity64Converter : WireConverter<ulong>
{
    /// <inheritdoc/>
    public override ulong Read(ref WireReader reader) => (ulong)Hex.ToQuantity(reader.ReadString());

    /// <inheritdoc/>
    public override void Write(WireWriter writer, ulong value) => writer.WriteString(Hex.FromQuantity(value));
}
