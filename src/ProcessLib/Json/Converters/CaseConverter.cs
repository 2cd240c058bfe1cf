namespace ProcessLib;

/// <summary>Lets an app that has a handler for each case of a union read a body once, as the union.</summary>
internal interface IUnionCase
{
    Type Union { get; }

    WireOutline? UnionOutline { get; }

    object? DeserializeUnion(ReadOnlySpan<byte> json);
}

internal sealed class CaseConverter<TUnion, TCase>(WireConverter<TUnion> union) : WireConverter<TCase>, IUnionCase
    where TCase : class, TUnion
{
    public Type Union => typeof(TUnion);

    public WireOutline? UnionOutline => union.Outline;

    public override WireConverter<TCase> ForMessages => With(union.ForMessages);

    internal override WireConverter<TCase> Exact => With(union.Exact);

    internal override bool IsBinary => union.IsBinary;

    public object? DeserializeUnion(ReadOnlySpan<byte> json) => Json.Deserialize(json, union);

    public override TCase Read(ref WireReader reader) =>
        union.Read(ref reader) as TCase ?? throw reader.Error("Expected the case " + typeof(TCase).Name);

    public override void Write(WireWriter writer, TCase value) => union.Write(writer, value);

    private CaseConverter<TUnion, TCase> With(WireConverter<TUnion> other) => other == union ? this : new(other);
}
