using System.Globalization;
using System.Text.Json;

namespace ProcessLib;

public ref partial struct WireReader
{
    /// <summary>Reads an integer of 32 bits.</summary>
    public int ReadInt32() => (int)ReadInteger(int.MinValue, int.MaxValue);

    /// <summary>Reads an unsigned integer of 32 bits.</summary>
    public uint ReadUInt32() => (uint)ReadInteger(0, uint.MaxValue);

    /// <summary>Reads an integer of 64 bits.</summary>
    public long ReadInt64() => ReadInteger(long.MinValue, long.MaxValue);

    /// <summary>Reads an unsigned integer of 64 bits.</summary>
    public ulong ReadUInt64() => (ulong)ReadInteger(HasSqlValues ? long.MinValue : 0, ulong.MaxValue);

    /// <summary>Reads any number that a <see cref="double"/> can hold.</summary>
    public double ReadDouble()
    {
        var value = double.Parse(ReadNumber(), NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : throw Error("The number is too large for 64 bits");
    }

    /// <summary>Reads any number that a <see cref="float"/> can hold.</summary>
    public float ReadSingle()
    {
        var value = float.Parse(ReadNumber(), NumberStyles.Float, CultureInfo.InvariantCulture);
        return float.IsFinite(value) ? value : throw Error("The number is too large for 32 bits");
    }

    /// <summary>Reads an array of numbers from 0 to 255.</summary>
    public byte[] ReadBytes()
    {
        if (HasSqlValues)
            return ReadSqlBlob();
        Open('[');
        var json = _json;
        var end = json[_at..].IndexOf((byte)']');
        var bytes = new byte[json.Slice(_at, Math.Max(end, 0)).Count((byte)',') + 1];
        var count = bytes.Length > 1 ? ReadCompactBytes(bytes) : 0;
        while (More(']'))
        {
            var value = (byte)ReadInteger(0, byte.MaxValue);
            bytes[count++] = end >= 0 ? value : throw Error("An array has no closing bracket");
        }

        return count == 0 ? [] : bytes;
    }

    /// <summary>Reads a number of any size, and returns its text.</summary>
    public ReadOnlySpan<byte> ReadNumber()
    {
        if (Next() is not ('-' or (>= '0' and <= '9')))
            throw Expected("a number");

        var start = _at;
        TryWord("-"u8);
        if (!TryWord("0"u8))
            TakeDigits();
        if (TryWord("."u8))
            TakeDigits();
        if (TryWord("e"u8) || TryWord("E"u8))
        {
            _ = TryWord("+"u8) || TryWord("-"u8);
            TakeDigits();
        }

        return _json[start.._at];
    }

    /// <summary>Reads an integer within bounds. One above <see cref="long.MaxValue"/> comes back as its bits.</summary>
    internal long ReadInteger(long min, ulong max)
    {
        var json = _json;
        var c = _at < json.Length ? json[_at] : -1;
        if (c <= ' ')
            c = Next();
        var at = _at;
        if (_inKey)
            c = ++at < json.Length ? json[at] : -1;
        var negative = c == '-';
        if (negative)
            at++;

        var start = at;
        ulong value = 0;
        for (c = -1; at < json.Length; at++)
        {
            c = json[at];
            var digit = (uint)(c - '0');
            if (digit > 9)
                break;
            if (value >= ulong.MaxValue / 10 && (value > ulong.MaxValue / 10 || digit > 5))
                throw NoInteger(min, max);
            value = (value * 10) + digit;
        }

        if (at == start || c is '.' or 'e' or 'E' || (json[start] == '0' && (negative || at > start + 1))
            || value > (negative ? (ulong)-min : max) || (_inKey && c != '"'))
        {
            throw NoInteger(min, max);
        }

        _at = _inKey ? at + 1 : at;
        return negative ? -(long)value : (long)value;
    }

    /// <summary>
    /// Reads items that have a comma straight after them, and returns their count. The last, and anything unusual, is left unread.
    /// As there is a comma ahead for each item but the last, and a comma ends any item, the pointer stays inside the text.
    /// </summary>
    private unsafe int ReadCompactBytes(byte[] bytes)
    {
        fixed (byte* json = _json, first = bytes)
        {
            var at = json + _at;
            var output = first;
            for (var last = first + bytes.Length - 1; output < last; output++)
            {
                var value = *at - '0';
                if ((uint)value > 9)
                    break;
                if (at[1] == ',')
                {
                    *output = (byte)value;
                    at += 2;
                    continue;
                }

                var digit = at[1] - '0';
                if ((uint)digit > 9 || value == 0)
                    break;
                value = (value * 10) + digit;
                if (at[2] == ',')
                {
                    *output = (byte)value;
                    at += 3;
                    continue;
                }

                digit = at[2] - '0';
                value = (value * 10) + digit;
                if ((uint)digit > 9 || value > byte.MaxValue || at[3] != ',')
                    break;
                *output = (byte)value;
                at += 4;
            }

            if (output > first)
                (_at, _first) = ((int)(at - json) - 1, false);
            return (int)(output - first);
        }
    }

    private JsonException NoInteger(long min, ulong max) =>
        Expected("an integer from " + min.ToString(CultureInfo.InvariantCulture) + " to " + max.ToString(CultureInfo.InvariantCulture));

    private void TakeDigits()
    {
        var start = _at;
        while (_at < _json.Length && (uint)(_json[_at] - '0') <= 9)
            _at++;
        if (_at == start)
            throw Expected("a digit");
    }
}
