namespace ProcessLib;

/// <summary>Reads and writes one type as JSON. One instance serves all threads.</summary>
/// <typeparam name="T">The type.</typeparam>
public abstract class WireConverter<T>
{
    /// <summary>What all the JSON that it reads has in common, if it can say. An app offers it no body that lacks that.</summary>
    public virtual WireOutline? Outline => null;

    /// <summary>The converter of a whole body or state, which is another for a type with a binary <see cref="WireFormat"/>.</summary>
    [System.ComponentModel.EditorBrowsable(System.ComponentModel.EditorBrowsableState.Never)]
    public virtual WireConverter<T> ForMessages => this;

    /// <summary>
    /// The same, but it refuses bytes after the value, as one of JSON does anyway. They are the only sign that bincode is of another type.
    /// </summary>
    internal virtual WireConverter<T> Exact => this;

    internal virtual bool IsBinary => false;

    /// <summary>Whether a missing field of this type reads as null.</summary>
    internal virtual bool IsOptional => false;

    /// <summary>Reads exactly one value. For bad input, throw <see cref="WireReader.Error"/>.</summary>
    /// <param name="reader">The reader, which stands before the value.</param>
    public abstract T Read(ref WireReader reader);

    /// <summary>Writes exactly one value.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="value">What to write.</param>
    public abstract void Write(WireWriter writer, T value);
}
