using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace ProcessLib;

public ref partial struct WireReader
{
    /// <summary>Up to this length a plain loop beats the library's vectorised calls.</summary>
    internal const int ShortString = 64;

    /// <summary>Reads a string.</summary>
    [SkipLocalsInit]
    public unsafe string ReadString()
    {
        var json = _json;
        if (_at < json.Length && json[_at] == '"')
        {
            var chars = stackalloc char[ShortString];
            var start = _at + 1;
            var limit = json.Length - start < ShortString ? json.Length - start : ShortString;
            for (var i = 0; i < limit; i++)
            {
                int c = json[start + i];
                if (c == '"')
                {
                    _at = start + i + 1;
                    return new string(chars, 0, i);
                }

                if ((uint)(c - ' ') >= 0x60 || c == '\\')
                    break;
                chars[i] = (char)c;
            }
        }

        var text = Encoding.UTF8.GetString(ReadUtf8());
        if (_recentStrings is null || text.Length == 0)
            return text;
        ref var recent = ref _recentStrings[(text.Length + text[0] + (7 * text[^1])) % _recentStrings.Length];
        return recent == text ? recent : recent = text;
    }

    /// <summary>Reads a string as valid UTF-8, without its escapes.</summary>
    public ReadOnlySpan<byte> ReadUtf8()
    {
        if (Next() != '"')
            throw Expected("a string");

        var rest = _json[(_at + 1)..];
        var length = rest.IndexOfAny((byte)'"', (byte)'\\');
        var escaped = length >= 0 && rest[length] == '\\';
        while ((uint)length < (uint)rest.Length && rest[length] != '"')
            length += rest[length] == '\\' ? 2 : 1;
        if ((uint)length >= (uint)rest.Length)
            throw Error("A string has no closing quote");

        var text = rest[..length];
        if (text.IndexOfAnyInRange((byte)0, (byte)0x1F) >= 0)
            throw Error("A string holds a control character that is not escaped");
        if (!Utf8.IsValid(text))
            throw Error("A string is not valid UTF-8");
        if (escaped)
            text = Unescape(text);
        _at += length + 2;
        return text;
    }

    private readonly ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> text)
    {
        var output = new byte[text.Length];
        var length = 0;
        for (var i = 0; i < text.Length;)
        {
            var c = text[i++];
            if (c != '\\')
            {
                output[length++] = c;
                continue;
            }

            c = text[i++];
            if (c == 'u')
            {
                length += ReadScalar(text, ref i).EncodeToUtf8(output.AsSpan(length));
                continue;
            }

            var known = "\"\\/bfnrt"u8.IndexOf(c);
            output[length++] = known >= 0 ? "\"\\/\b\f\n\r\t"u8[known] : throw Error("A string holds an unknown escape");
        }

        return output.AsSpan(0, length);
    }

    private readonly Rune ReadScalar(ReadOnlySpan<byte> text, ref int i)
    {
        var first = ReadHex(text, ref i);
        if (!char.IsSurrogate(first))
            return new Rune(first);
        if (text[i..].StartsWith("\\u"u8))
        {
            i += 2;
            if (Rune.TryCreate(first, ReadHex(text, ref i), out var pair))
                return pair;
        }

        throw Error("A string holds half of a surrogate pair");
    }

    private readonly char ReadHex(ReadOnlySpan<byte> text, ref int i)
    {
        var value = 0;
        for (var end = i + 4; i < end; i++)
        {
            var c = i < text.Length ? (char)text[i] : ' ';
            if (!char.IsAsciiHexDigit(c))
                throw Error("A \\u escape needs four hexadecimal digits");
            value = (value << 4) | (c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10);
        }

        return (char)value;
    }
}
