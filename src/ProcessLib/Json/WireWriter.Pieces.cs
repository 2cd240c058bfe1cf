using System.Text;

namespace ProcessLib;

/// <summary>Takes JSON in pieces, as it is written.</summary>
internal interface IJsonSink
{
    /// <summary>What it has taken, for an error's path. Empty if it did not keep all of it.</summary>
    ReadOnlySpan<byte> Taken { get; }

    void Take(ReadOnlySpan<byte> piece);
}

// Writes JSON of any length through a small buffer. One that doubled would take three times the JSON's length at its peak.
public sealed partial class WireWriter
{
    private const int PieceChars = 2048;
    private const int ObjectWeight = 24;
    private const int NumberWeight = 8;

    // Past this, a component's collector gives an object an allocation of its own.
    private const int LargeObjectBytes = 8000;

    private IJsonSink? _sink;
    private long _weight;
    private long _largeWeight;
    private bool _hasLostNumber;

    /// <summary>Writes a value to a sink.</summary>
    /// <returns>
    /// Roughly the memory of the values that reading it would make, how much of that is in large ones, and whether a NaN or an infinity
    /// became null.
    /// </returns>
    internal static (long Weight, long LargeWeight, bool HasLostNumber) WriteTo<T>(IJsonSink sink, T value, WireConverter<T> converter)
    {
        var writer = Rent();
        (writer._sink, writer._weight, writer._largeWeight, writer._hasLostNumber) = (sink, 0, 0, false);
        if (value is null)
            writer.WriteNull();
        else
            converter.Write(writer, value);
        if (writer._depth != 0 || writer._length == 0)
            throw Unfinished();
        writer.Flush();
        (writer._sink, writer._comma) = (null, false);
        if (writer._buffer.Length <= LargestKeptBuffer)
            _spare = writer;
        return (writer._weight, writer._largeWeight, writer._hasLostNumber);
    }

    private static InvalidOperationException Unfinished() => new("A converter wrote no value, or left an object or array open.");

    private void Flush()
    {
        _sink!.Take(_buffer.AsSpan(0, _length));
        _length = 0;
    }

    private ReadOnlySpan<byte> TextBeforeValue()
    {
        Begin(0);
        if (_sink is null)
            return _buffer.AsSpan(0, _length);
        Flush();
        return _sink.Taken;
    }

    private void WriteNotFinite()
    {
        _hasLostNumber = true;
        WriteNull();
    }

    private void WriteInPieces(ReadOnlySpan<char> text)
    {
        var utf8 = new byte[3 * PieceChars];
        WriteToken("\""u8);
        while (!text.IsEmpty)
        {
            var count = text.Length <= PieceChars ? text.Length : char.IsHighSurrogate(text[PieceChars - 1]) ? PieceChars - 1 : PieceChars;
            AppendEscaped(utf8.AsSpan(0, Encoding.UTF8.GetBytes(text[..count], utf8)));
            text = text[count..];
        }

        Append("\""u8);
    }
}
