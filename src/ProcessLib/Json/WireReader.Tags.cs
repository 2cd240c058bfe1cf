using System.ComponentModel;

namespace ProcessLib;

public ref partial struct WireReader
{
    /// <summary>Gives the case that a field of the next object names, wherever that field stands. The object stays unread.</summary>
    /// <param name="tag">The field's name.</param>
    /// <param name="cases">The known cases.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly int FindCase(WireNames tag, WireNames cases)
    {
        var ahead = this;
        var found = -1;
        ahead.StartObject();
        for (var index = -1; ahead.NextField(tag, ref index);)
        {
            if (found >= 0 || ahead.Next() != '"')
                throw found >= 0 ? ahead.Error("The field appears twice") : ahead.Expected("the name of a case");
            found = ahead.StartCase(cases, out _);
        }

        return found >= 0 ? found : throw ahead.MissingField(tag.Names[0]);
    }

    /// <summary>For a body that is not JSON at all.</summary>
    internal ReadOnlySpan<byte> TakeAll()
    {
        _at = _json.Length;
        return _json;
    }
}

public sealed partial class WireWriter
{
    /// <summary>Adds the fields of a record to the object that is open.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void WriteFields<T>(WireConverter<T> converter, T value)
    {
        // It has a writer of its own, which must go on counting the depth.
        var inner = Rent();
        inner._depth = _depth - 1;
        converter.Write(inner, value);
        (inner._depth, _hasLostNumber) = (0, _hasLostNumber || inner._hasLostNumber);
        if (inner.Finish() is [_, .. { Length: > 0 } fields, _])
            WriteToken(fields);
    }
}
