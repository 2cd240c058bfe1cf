namespace ProcessLib;

public static partial class WireConverters
{
    /// <summary>An array of one item.</summary>
    public static WireConverter<ValueTuple<T1>> Tuple<T1>(
        WireConverter<T1> c1) => new TupleConverter<ValueTuple<T1>>(
        (ref r) => new(Item(ref r, c1)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
        });

    /// <summary>An array of two items.</summary>
    public static WireConverter<(T1, T2)> Tuple<T1, T2>(
        WireConverter<T1> c1, WireConverter<T2> c2) => new TupleConverter<(T1, T2)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
        });

    /// <summary>An array of three items.</summary>
    public static WireConverter<(T1, T2, T3)> Tuple<T1, T2, T3>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3) => new TupleConverter<(T1, T2, T3)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
        });

    /// <summary>An array of four items.</summary>
    public static WireConverter<(T1, T2, T3, T4)> Tuple<T1, T2, T3, T4>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3, WireConverter<T4> c4) => new TupleConverter<(T1, T2, T3, T4)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3), Item(ref r, c4)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
            c4.Write(w, v.Item4);
        });

    /// <summary>An array of five items.</summary>
    public static WireConverter<(T1, T2, T3, T4, T5)> Tuple<T1, T2, T3, T4, T5>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3, WireConverter<T4> c4,
        WireConverter<T5> c5) => new TupleConverter<(T1, T2, T3, T4, T5)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3), Item(ref r, c4),
            Item(ref r, c5)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
            c4.Write(w, v.Item4);
            c5.Write(w, v.Item5);
        });

    /// <summary>An array of six items.</summary>
    public static WireConverter<(T1, T2, T3, T4, T5, T6)> Tuple<T1, T2, T3, T4, T5, T6>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3, WireConverter<T4> c4,
        WireConverter<T5> c5, WireConverter<T6> c6) => new TupleConverter<(T1, T2, T3, T4, T5, T6)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3), Item(ref r, c4),
            Item(ref r, c5), Item(ref r, c6)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
            c4.Write(w, v.Item4);
            c5.Write(w, v.Item5);
            c6.Write(w, v.Item6);
        });

    /// <summary>An array of seven items.</summary>
    public static WireConverter<(T1, T2, T3, T4, T5, T6, T7)> Tuple<T1, T2, T3, T4, T5, T6, T7>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3, WireConverter<T4> c4,
        WireConverter<T5> c5, WireConverter<T6> c6, WireConverter<T7> c7) => new TupleConverter<(T1, T2, T3, T4, T5, T6, T7)>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3), Item(ref r, c4),
            Item(ref r, c5), Item(ref r, c6), Item(ref r, c7)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
            c4.Write(w, v.Item4);
            c5.Write(w, v.Item5);
            c6.Write(w, v.Item6);
            c7.Write(w, v.Item7);
        });

    /// <summary>An array of eight items or more; <paramref name="rest"/> comes from another of these methods.</summary>
    public static WireConverter<ValueTuple<T1, T2, T3, T4, T5, T6, T7, TRest>> Tuple<T1, T2, T3, T4, T5, T6, T7, TRest>(
        WireConverter<T1> c1, WireConverter<T2> c2, WireConverter<T3> c3, WireConverter<T4> c4,
        WireConverter<T5> c5, WireConverter<T6> c6, WireConverter<T7> c7, WireConverter<TRest> rest)
        where TRest : struct => new TupleConverter<ValueTuple<T1, T2, T3, T4, T5, T6, T7, TRest>>(
        (ref r) => new(Item(ref r, c1), Item(ref r, c2), Item(ref r, c3), Item(ref r, c4),
            Item(ref r, c5), Item(ref r, c6), Item(ref r, c7), ((TupleConverter<TRest>)rest).ReadItems(ref r)),
        (w, v) =>
        {
            c1.Write(w, v.Item1);
            c2.Write(w, v.Item2);
            c3.Write(w, v.Item3);
            c4.Write(w, v.Item4);
            c5.Write(w, v.Item5);
            c6.Write(w, v.Item6);
            c7.Write(w, v.Item7);
            ((TupleConverter<TRest>)rest).WriteItems(w, v.Rest);
        });

    private static T Item<T>(ref WireReader reader, WireConverter<T> converter)
    {
        reader.RequireItem();
        return converter.Read(ref reader);
    }

    private sealed class TupleConverter<T>(ReadValue<T> readItems, Action<WireWriter, T> writeItems) : WireConverter<T>
    {
        public ReadValue<T> ReadItems { get; } = readItems;

        public Action<WireWriter, T> WriteItems { get; } = writeItems;

        public override T Read(ref WireReader reader)
        {
            reader.StartArray();
            var value = ReadItems(ref reader);
            reader.EndArray();
            return value;
        }

        public override void Write(WireWriter writer, T value)
        {
            writer.StartArray();
            WriteItems(writer, value);
            writer.EndArray();
        }
    }
}
