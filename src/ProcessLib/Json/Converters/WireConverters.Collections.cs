namespace ProcessLib;

public static partial class WireConverters
{
    private const int LongCollection = 1 << 16;

    /// <summary>An array.</summary>
    public static WireConverter<T[]> Array<T>(WireConverter<T> item) => Sequence<T[], T>(item, static items => items.ToArray());

    /// <summary>An array.</summary>
    public static WireConverter<List<T>> List<T>(WireConverter<T> item) => Sequence<List<T>, T>(item, static items => items);

    /// <summary>An array.</summary>
    public static WireConverter<IReadOnlyList<T>> ReadOnlyList<T>(WireConverter<T> item) =>
        Sequence<IReadOnlyList<T>, T>(item, static items => items);

    /// <summary>An array, for any collection.</summary>
    /// <param name="item">The converter of its items.</param>
    /// <param name="create">Makes the collection from the items read.</param>
    public static WireConverter<TSequence> Sequence<TSequence, T>(WireConverter<T> item, Func<List<T>, TSequence> create)
        where TSequence : IEnumerable<T> => new SequenceConverter<TSequence, T>(item, create);

    /// <summary>An array, for <see cref="List{T}"/> or one of its interfaces.</summary>
    public static WireConverter<TList> ListAs<TList, T>(WireConverter<T> item)
        where TList : class, IEnumerable<T> => Sequence<TList, T>(item, static items => (TList)(object)items);

    /// <summary>An array, for <see cref="HashSet{T}"/> or one of its interfaces.</summary>
    public static WireConverter<TSet> SetAs<TSet, T>(WireConverter<T> item)
        where TSet : class, IEnumerable<T> => Sequence<TSet, T>(item, static items => (TSet)(object)new HashSet<T>(items));

    /// <summary>An array. Strings that are read are ordered by their code units.</summary>
    public static WireConverter<SortedSet<T>> SortedSet<T>(WireConverter<T> item) =>
        Sequence<SortedSet<T>, T>(item, static items => new(items, Order<T>()));

    /// <summary>An array.</summary>
    public static WireConverter<Queue<T>> Queue<T>(WireConverter<T> item) => Sequence<Queue<T>, T>(item, static items => new(items));

    /// <summary>An object, for <see cref="Dictionary{TKey, TValue}"/> or one of its interfaces. Of equal keys, the last wins.</summary>
    public static WireConverter<TMap> DictionaryAs<TMap, TKey, TValue>(WireConverter<TKey> key, WireConverter<TValue> value)
        where TMap : class, IEnumerable<KeyValuePair<TKey, TValue>>
        where TKey : notnull => new MapConverter<TMap, TKey, TValue>(key, value, static () => new Dictionary<TKey, TValue>());

    /// <summary>An object. Strings that are read are ordered by their code units.</summary>
    public static WireConverter<SortedDictionary<TKey, TValue>> SortedDictionary<TKey, TValue>(
        WireConverter<TKey> key, WireConverter<TValue> value)
        where TKey : notnull =>
        new MapConverter<SortedDictionary<TKey, TValue>, TKey,
            TValue>(key, value, static () => new SortedDictionary<TKey, TValue>(Order<TKey>()));

    // The default order of strings follows the culture, which would make the bytes differ between machines.
    private static IComparer<T>? Order<T>() => typeof(T) == typeof(string) ? StringComparer.Ordinal as IComparer<T> : Comparer<T>.Default;

    private sealed class SequenceConverter<TSequence, T>(WireConverter<T> item, Func<List<T>, TSequence> create) : WireConverter<TSequence>
        where TSequence : IEnumerable<T>
    {
        public override TSequence Read(ref WireReader reader)
        {
            var items = new List<T>();
            reader.StartArray();
            for (var left = LongCollection; reader.NextItem();)
            {
                items.Add(item.Read(ref reader));
                if (--left == 0 && reader.SavesMemory)
                    items.Capacity = items.Count + reader.CountRest(']');
            }

            return create(items);
        }

        public override void Write(WireWriter writer, TSequence value)
        {
            if (value is null)
                throw writer.UnexpectedNull();
            writer.StartArray();
            if (value is List<T> list)
            {
                for (var i = 0; i < list.Count; i++)
                    item.Write(writer, list[i]);
            }
            else
            {
                foreach (var each in value)
                    item.Write(writer, each);
            }

            writer.EndArray();
        }
    }

    private sealed class MapConverter<TMap, TKey, TValue>(
        WireConverter<TKey> keys, WireConverter<TValue> values, Func<IDictionary<TKey, TValue>> create) : WireConverter<TMap>
        where TMap : class, IEnumerable<KeyValuePair<TKey, TValue>>
        where TKey : notnull
    {
        public override TMap Read(ref WireReader reader)
        {
            var map = create();
            if (reader.ReadsWitForms && reader.Peek() == System.Text.Json.JsonValueKind.Array)
                return (TMap)ReadPairs(ref reader, map);
            reader.StartObject();
            for (var left = LongCollection; reader.NextKey(keys, out var key);)
            {
                map[key] = values.Read(ref reader);
                if (--left == 0 && reader.SavesMemory)
                    (map as Dictionary<TKey, TValue>)?.EnsureCapacity(map.Count + reader.CountRest('}'));
            }

            return (TMap)map;
        }

        public override void Write(WireWriter writer, TMap value)
        {
            if (value is null)
                throw writer.UnexpectedNull();
            writer.StartObject();
            foreach (var entry in value)
            {
                writer.WriteKey(keys, entry.Key);
                values.Write(writer, entry.Value);
            }

            writer.EndObject();
        }

        private IDictionary<TKey, TValue> ReadPairs(ref WireReader reader, IDictionary<TKey, TValue> map)
        {
            for (reader.StartArray(); reader.NextItem(); reader.EndArray())
            {
                reader.StartArray();
                reader.RequireItem();
                var key = keys.Read(ref reader);
                reader.RequireItem();
                map[key] = values.Read(ref reader);
            }

            return map;
        }
    }
}
