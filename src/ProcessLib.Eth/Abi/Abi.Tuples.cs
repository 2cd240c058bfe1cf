namespace ProcessLib.Eth;

public static partial class Abi
{
    /// <summary>A struct, or a list of parameters. <see cref="AbiType{T}.Map{TOther}(Func{T, TOther})"/> makes a record of it.</summary>
    public static AbiType<T1> Tuple<T1>(AbiType<T1> a) => new(
        AbiCodec.Tuple(a.Codec),
        v => a.FromCodec(At(v, 0)),
        v => new[] { a.Box(v) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2)> Tuple<T1, T2>(AbiType<T1> a, AbiType<T2> b) => new(
        AbiCodec.Tuple(a.Codec, b.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2, T3)> Tuple<T1, T2, T3>(AbiType<T1> a, AbiType<T2> b, AbiType<T3> c) => new(
        AbiCodec.Tuple(a.Codec, b.Codec, c.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1)), c.FromCodec(At(v, 2))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2), c.Box(v.Item3) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2, T3, T4)> Tuple<T1, T2, T3, T4>(AbiType<T1> a, AbiType<T2> b, AbiType<T3> c, AbiType<T4> d) => new(
        AbiCodec.Tuple(a.Codec, b.Codec, c.Codec, d.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1)), c.FromCodec(At(v, 2)), d.FromCodec(At(v, 3))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2), c.Box(v.Item3), d.Box(v.Item4) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2, T3, T4, T5)> Tuple<T1, T2, T3, T4, T5>(
        AbiType<T1> a, AbiType<T2> b, AbiType<T3> c, AbiType<T4> d, AbiType<T5> e) => new(
        AbiCodec.Tuple(a.Codec, b.Codec, c.Codec, d.Codec, e.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1)), c.FromCodec(At(v, 2)), d.FromCodec(At(v, 3)), e.FromCodec(At(v, 4))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2), c.Box(v.Item3), d.Box(v.Item4), e.Box(v.Item5) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2, T3, T4, T5, T6)> Tuple<T1, T2, T3, T4, T5, T6>(
        AbiType<T1> a, AbiType<T2> b, AbiType<T3> c, AbiType<T4> d, AbiType<T5> e, AbiType<T6> f) => new(
        AbiCodec.Tuple(a.Codec, b.Codec, c.Codec, d.Codec, e.Codec, f.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1)), c.FromCodec(At(v, 2)), d.FromCodec(At(v, 3)),
            e.FromCodec(At(v, 4)), f.FromCodec(At(v, 5))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2), c.Box(v.Item3), d.Box(v.Item4), e.Box(v.Item5), f.Box(v.Item6) });

    /// <inheritdoc cref="Tuple{T1}"/>
    public static AbiType<(T1, T2, T3, T4, T5, T6, T7)> Tuple<T1, T2, T3, T4, T5, T6, T7>(
        AbiType<T1> a, AbiType<T2> b, AbiType<T3> c, AbiType<T4> d, AbiType<T5> e, AbiType<T6> f, AbiType<T7> g) => new(
        AbiCodec.Tuple(a.Codec, b.Codec, c.Codec, d.Codec, e.Codec, f.Codec, g.Codec),
        v => (a.FromCodec(At(v, 0)), b.FromCodec(At(v, 1)), c.FromCodec(At(v, 2)), d.FromCodec(At(v, 3)),
            e.FromCodec(At(v, 4)), f.FromCodec(At(v, 5)), g.FromCodec(At(v, 6))),
        v => new[] { a.Box(v.Item1), b.Box(v.Item2), c.Box(v.Item3), d.Box(v.Item4), e.Box(v.Item5), f.Box(v.Item6), g.Box(v.Item7) });

    private static object At(object values, int index) => ((object[])values)[index];
}
