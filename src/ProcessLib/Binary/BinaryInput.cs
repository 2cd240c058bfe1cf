using System.ComponentModel;
using System.Text;

namespace ProcessLib.Generated;

#pragma warning disable CS1591 // Only generated code calls these, and they are named after serde's model.

/// <summary>What generated code reads MessagePack or bincode from. Bad input is a <see cref="FormatException"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BinaryInput
{
    // Items of no size would let each of many lists claim as many as there are bytes.
    private long _itemsLeft;

    private protected BinaryInput(int length) => _itemsLeft = length;

    internal abstract int Left { get; }

    internal string Path => Fields.ToString();

    private protected FieldPath Fields { get; } = new();

    public abstract bool ReadBoolean();

    public abstract long ReadSigned(int bytes);

    public abstract ulong ReadUnsigned(int bytes);

    public abstract UInt128 ReadWide();

    public abstract double ReadFloat(int bytes);

    public abstract Rune ReadRune();

    public abstract string ReadString();

    public abstract byte[] ReadBytes(int? length);

    public abstract void ReadUnit();

    /// <summary>Whether an optional value follows.</summary>
    public abstract bool ReadIsSome();

    public abstract int StartList(int? length);

    public abstract int StartMap();

    /// <summary>Begins a record, of which an array must have the first <paramref name="least"/> fields.</summary>
    public abstract void StartRecord(WireNames names, int count, int least);

    /// <summary>Gives the index of the next field among the record's names, or ends the record.</summary>
    public abstract bool NextField(out int index);

    /// <summary>
    /// Gives the index of a case among the names. Go on with <see cref="StartPayload"/>, and finish with <see cref="End"/>.
    /// </summary>
    public abstract int StartCase(WireNames names, int count);

    public abstract void StartPayload(bool hasPayload);

    /// <summary>Begins a record that is only its one field, which has no bytes of its own but may lead back to itself.</summary>
    public void StartWrapper(WireNames name) => Fields.Enter(name, -1);

    public void End() => Fields.Leave();

    /// <summary>Reads a value that is a string in JSON too, such as an address.</summary>
    public T ReadText<T>(WireConverter<T> converter)
    {
        var quoted = WireWriter.Rent();
        quoted.WriteString(ReadString());
        return Json.Deserialize(quoted.Finish(), converter);
    }

    public FormatException Error(string message) => new(message + ", at byte " + Position);

    public FormatException MissingField(string name) => Error("The field '" + name + "' is missing");

    private protected abstract int Position { get; }

    /// <summary>No count is believed that the input is too short for.</summary>
    private protected int Counted(ulong count) => count <= (ulong)Left && (_itemsLeft -= (long)count) >= 0
        ? (int)count
        : throw Error("A count of " + count + " runs past the end");
}

/// <summary>What generated code writes MessagePack or bincode to.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BinaryOutput
{
    private protected BinaryOutput()
    {
    }

    internal ReadOnlySpan<byte> Written => Buffer.Written;

    internal string Path => Fields.ToString();

    private protected PackWriter Buffer { get; } = new();

    private protected FieldPath Fields { get; } = new();

    public abstract void WriteBoolean(bool value);

    public abstract void WriteSigned(long value, int bytes);

    public abstract void WriteUnsigned(ulong value, int bytes);

    public abstract void WriteWide(UInt128 value);

    public abstract void WriteFloat(double value, int bytes);

    public abstract void WriteRune(Rune value);

    public abstract void WriteString(string value);

    public abstract void WriteBytes(ReadOnlySpan<byte> value, int? length);

    public abstract void WriteUnit();

    public abstract void WriteIsSome(bool isSome);

    public abstract void StartList(int count, int? length);

    public abstract void StartMap(int count);

    /// <summary>Begins a case. Finish with <see cref="End"/>.</summary>
    public abstract void StartCase(WireNames names, int index, bool hasPayload);

    /// <summary>Begins a record, or with no count one that is only its one field. Finish with <see cref="End"/>.</summary>
    public void StartRecord(WireNames names, int? count)
    {
        Fields.Enter(names, -1);
        if (count is { } fields)
            StartList(fields, fields);
    }

    public void StartField(int index) => Fields.Current.Index = index;

    public void End() => Fields.Leave();

    /// <inheritdoc cref="BinaryInput.ReadText"/>
    public void WriteText<T>(WireConverter<T> converter, T value) =>
        WriteString(new WireReader(Json.Serialize(value, converter)).ReadString());

    public FormatException Error(string message) => new(message + ", after " + Buffer.Length + " bytes");

    private protected void Check(int count, int? length)
    {
        if (length is { } wanted && count != wanted)
            throw Error("It has " + count + " items, where its type has " + wanted);
    }
}
