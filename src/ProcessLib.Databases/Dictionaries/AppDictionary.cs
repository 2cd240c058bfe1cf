using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json;

namespace ProcessLib.Databases;

/// <summary>
/// A dictionary in SQLite, which costs only what is read and changed. A change is stored when the handler that made it awaits or ends,
/// and undone if that throws. Each read gives a new copy, so change a value by assigning it. Reads block.
/// </summary>
/// <typeparam name="TKey">Its keys.</typeparam>
/// <typeparam name="TValue">Its values.</typeparam>
public sealed class AppDictionary<TKey, TValue> : IReadOnlyDictionary<TKey, TValue>
    where TKey : notnull
{
    private readonly DictionaryTable _table;
    private readonly WireConverter<TKey> _keys;
    private readonly WireConverter<TValue> _values;

    internal AppDictionary(DictionaryTable table, WireConverter<TKey> keys, WireConverter<TValue> values) =>
        (_table, _keys, _values) = (table, keys, values);

    /// <summary>How many items it has. SQLite counts them each time.</summary>
    public int Count => _table.Count();

    /// <inheritdoc/>
    public IEnumerable<TKey> Keys => _table.Rows().Select(row => Read(row.Key, _keys, row.Key));

    /// <inheritdoc/>
    public IEnumerable<TValue> Values => _table.Rows().Select(row => Read(row.Value, _values, row.Key));

    /// <summary>Gives a copy of a key's value, or sets it.</summary>
    /// <exception cref="KeyNotFoundException">There is no such key to read.</exception>
    /// <exception cref="JsonException">The key or the value could not be read back, as a NaN cannot.</exception>
    public TValue this[TKey key]
    {
        get => TryGetValue(key, out var value)
            ? value
            : throw new KeyNotFoundException($"The dictionary '{_table.Name}' has no key {JsonOf(key)}. Use TryGetValue if it may not.");
        set => _table.Set(Checked(key ?? throw new ArgumentNullException(nameof(key)), _keys), Checked(value, _values));
    }

    /// <inheritdoc/>
    public bool ContainsKey(TKey key) => _table.Get(JsonOf(key)) is not null;

    /// <inheritdoc/>
    public bool TryGetValue(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        var name = JsonOf(key);
        var json = _table.Get(name);
        value = json is null ? default : Read(json, _values, name);
        return json is not null;
    }

    /// <summary>Removes a key, and says whether it was there.</summary>
    public bool Remove(TKey key)
    {
        var name = JsonOf(key);
        if (_table.Get(name) is null)
            return false;
        _table.Set(name, null);
        return true;
    }

    /// <summary>Removes every item.</summary>
    public void Clear() => _table.Clear();

    /// <summary>
    /// Gives the items in the order that they were added, reading a page at a time. The loop may change them, and may await.
    /// </summary>
    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator() =>
        _table.Rows().Select(row => KeyValuePair.Create(Read(row.Key, _keys, row.Key), Read(row.Value, _values, row.Key))).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Checked<T>(T value, WireConverter<T> converter)
    {
        var json = Json.Serialize(value, converter);
        Json.Deserialize(json, converter);
        return Encoding.UTF8.GetString(json);
    }

    private string JsonOf(TKey key) => Encoding.UTF8.GetString(Json.Serialize(key ?? throw new ArgumentNullException(nameof(key)), _keys));

    private T Read<T>(string json, WireConverter<T> converter, string key)
    {
        try
        {
            return Json.Deserialize(Encoding.UTF8.GetBytes(json), converter);
        }
        catch (JsonException e)
        {
            throw new JsonException(
                $"The item {key} of the dictionary '{_table.Name}' is not a {typeof(T).Name}: {e.Message} " +
                "It was left untouched. Mark a new field [WireDefault], or migrate the database 'dictionaries'.",
                e);
        }
    }
}
