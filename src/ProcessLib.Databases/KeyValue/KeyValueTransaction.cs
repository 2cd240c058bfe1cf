namespace ProcessLib.Databases;

/// <summary>Collects writes to a key-value store, which are made together and in order once all have been added.</summary>
public sealed class KeyValueTransaction<TKey, TValue>
{
    private readonly WriteBatch _batch;
    private readonly Codec<TKey> _keys;
    private readonly Codec<TValue> _values;

    internal KeyValueTransaction(WriteBatch batch, Codec<TKey> keys, Codec<TValue> values) =>
        (_batch, _keys, _values) = (batch, keys, values);

    /// <summary>Stores or replaces the key's value.</summary>
    public void Set(TKey key, TValue value)
    {
        var bytes = _keys.Encode(key);
        _batch.Add(id => new DatabaseAction.Set(bytes, id), new Blob(_values.Encode(value)));
    }

    /// <summary>Deletes the key's value, if it has one.</summary>
    public void Delete(TKey key)
    {
        var bytes = _keys.Encode(key);
        _batch.Add(id => new DatabaseAction.Delete(bytes, id), null);
    }

    /// <summary>The same transaction, with other types of key and value.</summary>
    public KeyValueTransaction<TOtherKey, TOtherValue> As<[WireType] TOtherKey, [WireType] TOtherValue>() =>
        new(_batch, Codec.Of<TOtherKey>(), Codec.Of<TOtherValue>());
}
