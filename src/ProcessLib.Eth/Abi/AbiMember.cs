using System.ComponentModel;
using ProcessLib.Eth;

namespace ProcessLib.Generated;

/// <summary>A member of a struct of any size, for the code that is generated from an ABI file.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AbiMember
{
    private readonly AbiCodec _codec;
    private readonly Func<object, object> _read;
    private readonly Func<object, object> _write;

    private AbiMember(AbiCodec codec, Func<object, object> read, Func<object, object> write) =>
        (_codec, _read, _write) = (codec, read, write);

    /// <summary>A member of this type.</summary>
    public static AbiMember Of<T>(AbiType<T> type) => new(type.Codec, value => type.FromCodec(value)!, value => type.Box((T)value));

    /// <summary>A struct or a list of parameters, which is made from its members' values and taken apart into them.</summary>
    public static AbiType<T> Struct<T>(Func<object[], T> read, Func<T, object[]> write, params AbiMember[] members) => new(
        AbiCodec.Tuple(Array.ConvertAll(members, member => member._codec)),
        values => read([.. ((object[])values).Select((value, i) => members[i]._read(value))]),
        whole => write(whole).Select((value, i) => members[i]._write(value)).ToArray());
}
