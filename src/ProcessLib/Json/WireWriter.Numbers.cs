using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace ProcessLib;

public sealed partial class WireWriter
{
    private const int ByteTextSize = 8;

    private static byte[]? _byteTexts;

    /// <summary>Writes an integer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteInt64(long value)
    {
        if (value < 0)
        {
            WriteToken("-"u8);
            _comma = false;
            value = -value;
        }

        WriteUInt64((ulong)value);
    }

    /// <summary>Writes an unsigned integer.</summary>
    public void WriteUInt64(ulong value)
    {
        _weight += NumberWeight;
        var digits = 1;
        for (var bound = 10UL; digits < 20 && value >= bound; bound *= 10)
            digits++;
        var start = Begin(digits);
        var buffer = _buffer;
        _length = start + digits;
        for (var at = start + digits - 1; at >= start; at--)
        {
            var rest = value / 10;
            buffer[at] = (byte)('0' + value - (rest * 10));
            value = rest;
        }
    }

    /// <summary>Writes a number in the fewest digits that read back the same, as in <c>1.0</c>; or null if it is not finite.</summary>
    public void WriteDouble(double value)
    {
        if (double.IsFinite(value))
            WriteReal(value.ToString("R", CultureInfo.InvariantCulture), lowestPoint: -4, highestPoint: 16);
        else
            WriteNotFinite();
    }

    /// <inheritdoc cref="WriteDouble"/>
    public void WriteSingle(float value)
    {
        if (float.IsFinite(value))
            WriteReal(value.ToString("R", CultureInfo.InvariantCulture), lowestPoint: -5, highestPoint: 13);
        else
            WriteNotFinite();
    }

    /// <summary>Writes bytes as an array of numbers.</summary>
    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        StartArray();
        _weight += bytes.Length;
        if (bytes.Length > LargeObjectBytes)
            _largeWeight += bytes.Length;
        for (; bytes.Length > PieceChars && _sink is not null; bytes = bytes[PieceChars..])
            WriteByteItems(bytes[..PieceChars]);
        WriteByteItems(bytes);
        EndArray();
    }

    private unsafe void WriteByteItems(ReadOnlySpan<byte> bytes)
    {
        var at = Begin((int)Math.Min(bytes.Length * 4L, int.MaxValue));
        fixed (byte* first = bytes, buffer = _buffer, table = _byteTexts ??= ByteTexts())
        {
            // Four bytes are copied for each item, which is the room made above; the next item overwrites any excess.
            var output = buffer + at;
            for (byte* item = first, end = first + bytes.Length; item < end; item++)
            {
                var text = table + (*item * ByteTextSize);
                Unsafe.WriteUnaligned(output, *(uint*)text);
                output += text[4];
            }

            at = (int)(output - buffer);
        }

        _length = bytes.IsEmpty ? at : at - 1;
    }

    /// <summary>For each byte: its digits and a comma in four bytes, and then how many of those count.</summary>
    private static byte[] ByteTexts()
    {
        var table = new byte[256 * ByteTextSize];
        for (var value = 0; value < 256; value++)
        {
            var start = value * ByteTextSize;
            var digits = value < 10 ? 1 : value < 100 ? 2 : 3;
            for (int i = digits - 1, rest = value; i >= 0; i--, rest /= 10)
                table[start + i] = (byte)('0' + (rest % 10));
            table[start + digits] = (byte)',';
            table[start + 4] = (byte)(digits + 1);
        }

        return table;
    }

    /// <summary>Lays out .NET's shortest digits as serde_json does, with an exponent when the point falls outside the bounds.</summary>
    private void WriteReal(string shortest, int lowestPoint, int highestPoint)
    {
        _weight += NumberWeight;
        var sign = shortest[0] == '-' ? "-" : "";
        var e = shortest.IndexOf('E');
        var mantissa = e < 0 ? shortest[sign.Length..] : shortest[sign.Length..e];
        var dot = mantissa.IndexOf('.');
        var padded = dot < 0 ? mantissa : mantissa.Remove(dot, 1);
        var digits = padded.TrimStart('0');

        // How many digits stand before the decimal point; negative when zeros follow it.
        var point = (dot < 0 ? mantissa.Length : dot) - (padded.Length - digits.Length)
            + (e < 0 ? 0 : int.Parse(shortest.AsSpan(e + 1), CultureInfo.InvariantCulture));
        digits = digits.TrimEnd('0');

        string text;
        if (digits.Length == 0)
            text = "0.0";
        else if (point < lowestPoint || point > highestPoint)
            text = (digits.Length > 1 ? digits.Insert(1, ".") : digits) + "e" + (point - 1).ToString(CultureInfo.InvariantCulture);
        else if (point <= 0)
            text = "0." + new string('0', -point) + digits;
        else
            text = point < digits.Length ? digits.Insert(point, ".") : digits.PadRight(point, '0') + ".0";
        WriteToken(Encoding.UTF8.GetBytes(sign + text));
    }
}
