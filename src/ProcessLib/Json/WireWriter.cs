using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace ProcessLib;

/// <summary>
/// Writes compact JSON with serde_json's bytes. It places the commas itself. Do not keep it after your converter returns.
/// </summary>
public sealed partial class WireWriter
{
    private const int LargestKeptBuffer = 64 * 1024;

    [ThreadStatic]
    private static WireWriter? _spare;

    private byte[] _buffer = new byte[256];
    private int _length;
    private int _depth;

    /// <summary>A value has just ended, so the next one needs a comma.</summary>
    private bool _comma;

    private WireWriter()
    {
    }

    /// <summary>Whether a dictionary's key is being written.</summary>
    internal bool IsInKey { get; private set; }

    /// <summary>Writes a nested value with its own converter.</summary>
    public void Write<[WireType] T>(T value)
    {
        if (value is null)
            WriteNull();
        else
            Json.GetConverter<T>().Write(this, value);
    }

    /// <summary>Writes null.</summary>
    public void WriteNull() => WriteToken("null"u8);

    /// <summary>Writes true or false.</summary>
    public void WriteBoolean(bool value) => WriteToken(value ? "true"u8 : "false"u8);

    /// <summary>Writes a string. Half of a surrogate pair, which UTF-8 cannot hold, becomes U+FFFD.</summary>
    public void WriteString(string value)
    {
        if (value is null)
            throw UnexpectedNull();
        _weight += (2L * value.Length) + ObjectWeight;
        if (value.Length > LargeObjectBytes / 2)
            _largeWeight += 2L * value.Length;
        if (value.Length <= WireReader.ShortString)
        {
            var at = Begin(value.Length + 2);
            var buffer = _buffer;
            buffer[at++] = (byte)'"';
            var i = 0;
            for (; i < value.Length; i++)
            {
                int c = value[i];
                if ((uint)(c - ' ') >= 0x60 || c == '"' || c == '\\')
                    break;
                buffer[at++] = (byte)c;
            }

            if (i == value.Length)
            {
                buffer[at] = (byte)'"';
                _length = at + 1;
                return;
            }

            _comma = false;
        }

        if (value.Length > PieceChars && _sink is not null)
            WriteInPieces(value);
        else
            WriteUtf8(Encoding.UTF8.GetBytes(value));
    }

    /// <summary>Writes one of the names as a string, which is how a case without a payload looks.</summary>
    public void WriteString(WireNames names, int index) => WriteToken(names.Quoted[index]);

    /// <summary>Writes a value that is JSON already, after checking it. White space goes, and escapes become serde's.</summary>
    public void WriteRaw(ReadOnlySpan<byte> json)
    {
        var reader = new WireReader(json);
        reader.CopyTo(this);
        reader.End();
    }

    /// <summary>Writes one value byte for byte. It must be known to be JSON, as what <see cref="WireReader.ReadRaw"/> gives is.</summary>
    public void WriteUnchecked(ReadOnlySpan<byte> json) =>
        WriteToken(json.IsEmpty ? throw new ArgumentException("JSON is never empty. For no value, write null.", nameof(json)) : json);

    /// <summary>Opens an object.</summary>
    public void StartObject() => Open('{');

    /// <summary>Writes a field's name. Its value comes next.</summary>
    public void WriteName(string name)
    {
        WriteString(name);
        EndName();
    }

    /// <summary>Writes a field's name, from those encoded beforehand. Its value comes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteName(WireNames names, int index)
    {
        var name = names.Quoted[index];
        var at = Begin(name.Length + 1);
        Unsafe.CopyBlockUnaligned(ref _buffer[at], ref name[0], (uint)name.Length);
        at += name.Length;
        _buffer[at] = (byte)':';
        _length = at + 1;
        _comma = false;
    }

    /// <summary>Closes an object.</summary>
    public void EndObject() => Close('}');

    /// <summary>Opens an array.</summary>
    public void StartArray() => Open('[');

    /// <summary>Closes an array.</summary>
    public void EndArray() => Close(']');

    /// <summary>An exception to throw for the value that comes next, which adds its path to the message.</summary>
    public JsonException Error(string message) => JsonErrors.At(TextBeforeValue(), message);

    /// <summary>An exception to throw for a null where the type allows none.</summary>
    public JsonException UnexpectedNull() => Error("A value is null, but its type is not nullable");

    /// <summary>Takes this thread's writer. A converter that serializes in its turn gets another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static WireWriter Rent()
    {
        ref var spare = ref _spare;
        var writer = spare ?? new WireWriter();
        spare = null;
        return writer;
    }

    /// <summary>Returns what was written, and gives the writer back.</summary>
    internal byte[] Finish() => Finish(0);

    /// <summary>As <see cref="Finish()"/>, with <paramref name="head"/> in front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal byte[] FinishAfter(byte[] head)
    {
        var bytes = Finish(head.Length);
        Unsafe.CopyBlockUnaligned(ref bytes[0], ref head[0], (uint)head.Length);
        return bytes;
    }

    internal void WriteKey<T>(WireConverter<T> converter, T key)
    {
        var start = Begin(0);
        (_comma, IsInKey) = (false, true);
        converter.Write(this, key);
        IsInKey = false;
        if (_buffer[start] != '"')
        {
            var text = _buffer[start.._length];
            (_length, _comma) = (start, false);
            if (text[0] is not ((byte)'-' or (>= (byte)'0' and <= (byte)'9')))
                throw Error("A dictionary's key must be written as a string or an integer");
            WriteUtf8(text);
        }

        EndName();
    }

    internal void EndName()
    {
        Append(":"u8);
        _comma = false;
    }

    internal void WriteToken(ReadOnlySpan<byte> token)
    {
        var at = Begin(token.Length);
        Unsafe.CopyBlockUnaligned(ref _buffer[at], in token[0], (uint)token.Length);
        _length = at + token.Length;
    }

    internal void WriteUtf8(ReadOnlySpan<byte> text)
    {
        WriteToken("\""u8);
        AppendEscaped(text);
        Append("\""u8);
    }

    private void AppendEscaped(ReadOnlySpan<byte> text)
    {
        var run = 0;
        if (text.IndexOfAny((byte)'"', (byte)'\\') >= 0 || text.IndexOfAnyInRange((byte)0, (byte)0x1F) >= 0)
        {
            for (var i = 0; i < text.Length; i++)
            {
                var c = text[i];
                if (c >= ' ' && c != '"' && c != '\\')
                    continue;
                Append(text[run..i]);
                run = i + 1;
                var known = "\"\\\b\f\n\r\t"u8.IndexOf(c);
                Append(known >= 0 ? """\"\\\b\f\n\r\t"""u8.Slice(known * 2, 2) : c < 16 ? "\\u000"u8 : "\\u001"u8);
                if (known < 0)
                    Append("0123456789abcdef"u8.Slice(c & 15, 1));
            }
        }

        Append(text[run..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte[] Finish(int start)
    {
        if (_depth != 0 || _length == 0)
            throw Unfinished();

        var bytes = new byte[start + _length];
        Unsafe.CopyBlockUnaligned(ref bytes[start], ref _buffer[0], (uint)_length);
        (_length, _comma) = (0, false);
        if (_buffer.Length <= LargestKeptBuffer)
            _spare = this;
        return bytes;
    }

    /// <summary>Starts a value: writes its comma, makes room for it, and returns where it goes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Begin(int size)
    {
        if (size >= _buffer.Length - _length)
            Grow(size);
        if (_comma)
            _buffer[_length++] = (byte)',';
        _comma = true;
        return _length;
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _buffer.Length - _length)
            Grow(bytes.Length);
        bytes.CopyTo(_buffer.AsSpan(_length));
        _length += bytes.Length;
    }

    private void Grow(int size)
    {
        // A key is read again once it has been written.
        if (_sink is not null && !IsInKey && _buffer.Length >= LargestKeptBuffer / 2)
        {
            Flush();
            if (size < _buffer.Length)
                return;
        }

        var needed = (long)_length + size + 16;
        if (needed > Array.MaxLength)
            throw new JsonException("The JSON would pass 2 GiB. Send large data in blobs, in pieces.");
        Array.Resize(ref _buffer, (int)Math.Min(Math.Max(needed, _buffer.Length * 2L), Array.MaxLength));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(char mark)
    {
        if (++_depth > WireReader.MaxDepth)
            throw Error("The value is nested more than 127 deep, or refers to itself");
        _weight += ObjectWeight;
        var at = Begin(1);
        _buffer[at] = (byte)mark;
        _length = at + 1;
        _comma = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Close(char mark)
    {
        if (_length == _buffer.Length)
            Grow(1);
        _buffer[_length++] = (byte)mark;
        _depth--;
        _comma = true;
    }
}
