using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace ProcessLib;

/// <summary>
/// Reads strict JSON, one value at a time. Each method throws <see cref="JsonException"/> if something else comes next.
/// A copy of the reader is a bookmark.
/// </summary>
/// <remarks>Components interpret their IL, where a call costs more than a few bytes of looping: hence flat and inlined methods.</remarks>
public ref partial struct WireReader
{
    /// <summary>The deepest nesting that serde_json reads.</summary>
    internal const int MaxDepth = 127;

    private readonly ReadOnlySpan<byte> _json;
    private int _at;
    private int _depth;

    /// <summary>An object or array has just opened, so no comma comes next.</summary>
    private bool _first;

    /// <summary>A dictionary's key is being read, so numbers are in quotes.</summary>
    private bool _inKey;

    private string?[]? _recentStrings;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal WireReader(ReadOnlySpan<byte> json) => _json = json;

    /// <summary>
    /// The text is a SQLite result, where a bool is 0 or 1, bytes are base64, and a <see cref="ulong"/> is its bits as a signed number.
    /// </summary>
    internal bool HasSqlValues { get; set; }

    /// <summary>Whether a map may be a list of pairs and a long number a string, as a contract's WIT has them (SIG-7).</summary>
    internal bool ReadsWitForms { get; set; }

    /// <summary>Memory matters more than time: long collections are counted ahead, and a long string that repeats is kept once.</summary>
    internal readonly bool SavesMemory => _recentStrings is not null;

    /// <summary>The kind of the next value, which stays unread.</summary>
    public JsonValueKind Peek() => Next() switch
    {
        '{' => JsonValueKind.Object,
        '[' => JsonValueKind.Array,
        '"' => JsonValueKind.String,
        't' => JsonValueKind.True,
        'f' => JsonValueKind.False,
        'n' => JsonValueKind.Null,
        '-' or (>= '0' and <= '9') => JsonValueKind.Number,
        _ => throw Expected("a value"),
    };

    /// <summary>Reads a nested value with its own converter.</summary>
    public T Read<[WireType] T>() => Json.GetConverter<T>().Read(ref this);

    /// <summary>Reads a value if it fits the converter; otherwise reads nothing.</summary>
    public bool TryRead<T>(WireConverter<T> converter, [MaybeNullWhen(false)] out T value)
    {
        var bookmark = this;
        try
        {
            value = converter.Read(ref this);
            return true;
        }
        catch (Exception e) when (e is JsonException or ArgumentException or FormatException or OverflowException)
        {
            this = bookmark;
            value = default;
            return false;
        }
    }

    /// <summary>Reads a null if one comes next.</summary>
    public bool TryReadNull() => Next() == 'n' && TryWord("null"u8);

    /// <summary>Reads a null.</summary>
    public void ReadNull()
    {
        if (!TryReadNull())
            throw Expected("null");
    }

    /// <summary>Reads true or false.</summary>
    public bool ReadBoolean()
    {
        var value = Next() == 't';
        return TryWord(value ? "true"u8 : "false"u8) ? value : HasSqlValues ? ReadInt64() != 0 : throw Expected("true or false");
    }

    /// <summary>Opens an object. Then call <see cref="NextField(out string)"/> until it returns false.</summary>
    public void StartObject() => Open('{');

    /// <summary>Reads the next field's name, after which its value must be read or skipped; or closes the object.</summary>
    public bool NextField([NotNullWhen(true)] out string? name)
    {
        name = null;
        if (!More('}'))
            return false;
        name = ReadString();
        Take(':');
        return true;
    }

    /// <summary>Moves to the next field that is one of <paramref name="names"/>, skipping others; or closes the object.</summary>
    /// <param name="names">The known fields.</param>
    /// <param name="index">The previous field's index, or -1; becomes that of the field found.</param>
    public bool NextField(WireNames names, ref int index)
    {
        while (More('}'))
        {
            var found = Match(names, index + 1);
            if (_at < _json.Length && _json[_at] == ':')
                _at++;
            else
                Take(':');
            if (found >= 0)
            {
                index = found;
                return true;
            }

            Skip();
        }

        return false;
    }

    /// <summary>Opens an array. Then call <see cref="NextItem"/> until it returns false.</summary>
    public void StartArray() => Open('[');

    /// <summary>Moves to the next item, which must then be read or skipped; or closes the array.</summary>
    public bool NextItem() => More(']');

    /// <summary>Moves to the next item of an array of fixed length.</summary>
    public void RequireItem()
    {
        if (!More(']'))
            throw Error("The array has too few items");
    }

    /// <summary>Closes an array of fixed length.</summary>
    public void EndArray()
    {
        if (More(']'))
            throw Error("The array has too many items");
    }

    /// <summary>Reads the name of a union's case, and returns its index. Finish with <see cref="EndCase"/>.</summary>
    /// <param name="cases">The known cases.</param>
    /// <param name="hasPayload">Whether a value follows (<c>{"Case":value}</c>) or not (<c>"Case"</c>).</param>
    public int StartCase(WireNames cases, out bool hasPayload)
    {
        var index = TryStartCase(cases, out hasPayload);
        if (index >= 0)
            return index;

        var known = "one of " + string.Join(", ", cases.Names);
        if (hasPayload)
            Open('{');
        throw Next() == '"' ? Error("Unknown case '" + JsonErrors.Quote(ReadUtf8()) + "': expected " + known) : Expected(known);
    }

    /// <summary>As <see cref="StartCase"/>, but reads nothing and returns -1 if no known case comes next.</summary>
    public int TryStartCase(WireNames cases, out bool hasPayload)
    {
        var next = Next();
        var (at, depth) = (_at, _depth);
        hasPayload = next == '{';
        if (hasPayload)
        {
            Open('{');
            _first = false;
            next = Next();
        }

        var index = next == '"' ? Match(cases, 0) : -1;
        if (index < 0)
            (_at, _depth) = (at, depth);
        else if (hasPayload)
            Take(':');
        return index;
    }

    /// <summary>Closes a case, after its payload if it has one.</summary>
    public void EndCase(bool hasPayload)
    {
        if (!hasPayload)
            return;
        Take('}');
        _depth--;
    }

    /// <summary>Passes over a value, checking that it is JSON.</summary>
    public void Skip() => CopyTo(null);

    /// <summary>Reads a value of any kind, and returns its JSON text.</summary>
    public ReadOnlySpan<byte> ReadRaw()
    {
        Next();
        var start = _at;
        Skip();
        return _json[start.._at];
    }

    /// <summary>An exception to throw, which adds the current path to the message.</summary>
    public readonly JsonException Error(string message, Exception? innerException = null) =>
        JsonErrors.At(_json[.._at], message, innerException);

    /// <summary>An exception to throw for a required field that the object just read does not have.</summary>
    public readonly JsonException MissingField(string name) => Error("The field '" + name + "' is missing");

    /// <summary>The value of a missing field whose type is known only by its converter: null if that allows it, else an error.</summary>
    public readonly T MissingField<T>(string name, WireConverter<T> converter) =>
        converter.IsOptional ? default! : throw MissingField(name);

    /// <summary>Reads a dictionary's next key, or closes the object.</summary>
    internal bool NextKey<T>(WireConverter<T> converter, [MaybeNullWhen(false)] out T key)
    {
        key = default;
        if (!More('}'))
            return false;
        if (Next() != '"')
            throw Expected("a string");
        _inKey = true;
        key = converter.Read(ref this);
        _inKey = false;
        Take(':');
        return true;
    }

    internal void SaveMemory() => _recentStrings = new string?[64];

    /// <summary>How many more members the open array or object has, after the one just read.</summary>
    internal readonly int CountRest(char close)
    {
        var ahead = this;
        var count = 0;
        for (; ahead.More(close); count++)
        {
            ahead.Skip();
            if (close != '}')
                continue;
            ahead.Take(':');
            ahead.Skip();
        }

        return count;
    }

    internal readonly bool IsInKey => _inKey;

    internal readonly int Length => _json.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void End()
    {
        if (_at < _json.Length && Next() >= 0)
            throw Expected("the end of the text");
    }

    /// <summary>Checks a value, and writes it compactly if there is a writer.</summary>
    internal void CopyTo(WireWriter? writer)
    {
        switch (Peek())
        {
            case JsonValueKind.Object:
                Open('{');
                writer?.StartObject();
                while (More('}'))
                {
                    var name = ReadUtf8();
                    Take(':');
                    writer?.WriteUtf8(name);
                    writer?.EndName();
                    CopyTo(writer);
                }

                writer?.EndObject();
                break;
            case JsonValueKind.Array:
                Open('[');
                writer?.StartArray();
                while (More(']'))
                    CopyTo(writer);
                writer?.EndArray();
                break;
            case JsonValueKind.String:
                var text = ReadUtf8();
                writer?.WriteUtf8(text);
                break;
            case JsonValueKind.Number:
                var number = ReadNumber();
                writer?.WriteToken(number);
                break;
            case JsonValueKind.Null:
                ReadNull();
                writer?.WriteNull();
                break;
            default:
                var flag = ReadBoolean();
                writer?.WriteBoolean(flag);
                break;
        }
    }

    /// <summary>Passes white space, and returns the byte there or -1.</summary>
    private int Next()
    {
        for (; _at < _json.Length; _at++)
        {
            int c = _json[_at];
            if (c > ' ' || c is not (' ' or '\n' or '\r' or '\t'))
                return c;
        }

        return -1;
    }

    private void Take(char mark)
    {
        if ((_at >= _json.Length || _json[_at] != mark) && Next() != mark)
            throw Expected("'" + mark + "'");
        _at++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(char mark)
    {
        if ((_at >= _json.Length || _json[_at] != mark) && Next() != mark)
            throw Expected(mark == '{' ? "an object" : "an array");
        if (++_depth > MaxDepth)
            throw Error("The JSON is nested more than 127 deep");
        _at++;
        _first = true;
    }

    /// <summary>Passes the comma before another member, or the closing mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool More(char close)
    {
        var c = _at < _json.Length ? _json[_at] : -1;
        if (c <= ' ')
            c = Next();
        if (c == close)
        {
            _at++;
            _depth--;
            _first = false;
            return false;
        }

        if (_first)
            _first = false;
        else if (c == ',')
            _at++;
        else
            throw Expected("',' or '" + close + "'");
        return true;
    }

    /// <summary>
    /// Reads a string, and returns its index among the names or -1. Fields mostly come in order, so the search has a start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Match(WireNames names, int start)
    {
        var json = _json;
        var all = names.Quoted;
        var at = _at < json.Length && json[_at] == '"' ? _at : Next() == '"' ? _at : throw Expected("a string");
        for (var tried = 0; tried < all.Length; tried++, start++)
        {
            if (start >= all.Length)
                start = 0;
            var name = all[start];
            if (name.Length > json.Length - at)
                continue;

            // Four bytes at a time, from the end, where there are so many. The last step may overlap the one before.
            var i = name.Length;
            while (i > 4 && Unsafe.ReadUnaligned<int>(in name[i - 4]) == Unsafe.ReadUnaligned<int>(in json[at + i - 4]))
                i -= 4;
            if (name.Length < 4
                ? name[1] == json[at + 1] && name[i - 1] == json[at + i - 1]
                : i <= 4 && Unsafe.ReadUnaligned<int>(in name[0]) == Unsafe.ReadUnaligned<int>(in json[at]))
            {
                _at = at + name.Length;
                return start;
            }
        }

        // An escape makes the text longer than its value, and only then can it be another spelling of a known name.
        var text = ReadUtf8();
        return _at - at - 2 == text.Length ? -1 : names.IndexOf(text);
    }

    private bool TryWord(ReadOnlySpan<byte> word)
    {
        if (word.Length > _json.Length - _at)
            return false;
        for (var i = 0; i < word.Length; i++)
        {
            if (_json[_at + i] != word[i])
                return false;
        }

        _at += word.Length;
        return true;
    }

    private JsonException Expected(string what)
    {
        var next = Next();
        var length = 1;
        while (_at + length < _json.Length && (char)_json[_at + length] is (>= '0' and <= '9') or (>= 'a' and <= 'z') or '.' or '+' or '-')
            length++;
        return Error("Expected " + what + " but found " + next switch
        {
            < 0 => "the end of the text",
            '{' => "an object",
            '[' => "an array",
            '"' => "a string",
            _ => "'" + JsonErrors.Quote(_json.Slice(_at, length)) + "'",
        });
    }
}
