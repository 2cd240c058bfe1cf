using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace ProcessLib.Databases;

/// <summary>A persistent map. It cannot list its keys; where that is needed, use SQLite.</summary>
/// <remarks>
/// A stored value that is not a <typeparamref name="TValue"/> throws <see cref="System.Text.Json.JsonException"/> when it is read.
/// </remarks>
public sealed class KeyValueStore<TKey, TValue> : Database
{
    private readonly Codec<TKey> _keys;
    private readonly Codec<TValue> _values;

    internal KeyValueStore(DatabaseClient client, PackageId package, string name, Codec<TKey> keys, Codec<TValue> values)
        : base(client, package, name) => (_keys, _values) = (keys, values);

    /// <summary>The key's value.</summary>
    /// <exception cref="KeyNotFoundException">It has none.</exception>
    public TValue Get(TKey key) => Require(key, Find(key, CallMode.Blocking).Now());

    /// <inheritdoc cref="Get"/>
    public async Task<TValue> GetAsync(TKey key, CancellationToken cancellationToken = default) =>
        Require(key, await TryGetAsync(key, cancellationToken));

    /// <summary>The key's value, or <paramref name="defaultValue"/> if it has none.</summary>
    [return: NotNullIfNotNull(nameof(defaultValue))]
    public TValue? GetOrDefault(TKey key, TValue? defaultValue = default) => TryGet(key, out var value) ? value : defaultValue;

    /// <inheritdoc cref="GetOrDefault"/>
    public async Task<TValue?> GetOrDefaultAsync(TKey key, TValue? defaultValue = default, CancellationToken cancellationToken = default) =>
        await TryGetAsync(key, cancellationToken) is (true, var value) ? value : defaultValue;

    /// <summary>Reads the key's value, or returns false if it has none.</summary>
    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        (var found, value) = Find(key, CallMode.Blocking).Now();
        return found;
    }

    /// <summary>Gives whether the key has a value, and if so the value.</summary>
    public Task<(bool Found, TValue? Value)> TryGetAsync(TKey key, CancellationToken cancellationToken = default) =>
        Find(key, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Stores or replaces the key's value.</summary>
    public void Set(TKey key, TValue value) => Set(key, value, CallMode.Blocking).Now();

    /// <inheritdoc cref="Set(TKey, TValue)"/>
    public Task SetAsync(TKey key, TValue value, CancellationToken cancellationToken = default) =>
        Set(key, value, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes the key's value, if it has one.</summary>
    public void Delete(TKey key) => Do(new DatabaseAction.Delete(_keys.Encode(key)), null, CallMode.Blocking).Now();

    /// <inheritdoc cref="Delete"/>
    public Task DeleteAsync(TKey key, CancellationToken cancellationToken = default) =>
        Do(new DatabaseAction.Delete(_keys.Encode(key)), null, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Makes all the writes that <paramref name="writes"/> adds, or none if it throws or one fails. Reads in it see none of them.
    /// </summary>
    public void Transact(Action<KeyValueTransaction<TKey, TValue>> writes) => Transact(writes, CallMode.Blocking).Now();

    /// <inheritdoc cref="Transact(Action{KeyValueTransaction{TKey, TValue}})"/>
    public Task TransactAsync(Action<KeyValueTransaction<TKey, TValue>> writes, CancellationToken cancellationToken = default) =>
        Transact(writes, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The same store, with other types of key and value.</summary>
    public KeyValueStore<TOtherKey, TOtherValue> As<[WireType] TOtherKey, [WireType] TOtherValue>() =>
        new(Client, Package, Name, Codec.Of<TOtherKey>(), Codec.Of<TOtherValue>());

    /// <summary>The same store, with keys and values as the bytes that are stored.</summary>
    public KeyValueStore<byte[], byte[]> AsRaw() => new(Client, Package, Name, Codec.Raw, Codec.Raw);

    private TValue Require(TKey key, (bool Found, TValue? Value) result) => result.Found
        ? result.Value!
        : throw new KeyNotFoundException(
            "The store '" + Name + "' has no key " + Encoding.UTF8.GetString(_keys.Encode(key)) + ". If that can be, use TryGet.");

    private async ValueTask<(bool Found, TValue? Value)> Find(TKey key, CallMode mode) =>
        await Call(new DatabaseAction.Get(_keys.Encode(key)), null, mode) is (DatabaseResponse.Get, var data)
            ? (true, _values.Decode(data))
            : default;

    private ValueTask Set(TKey key, TValue value, CallMode mode) =>
        Do(new DatabaseAction.Set(_keys.Encode(key)), new Blob(_values.Encode(value)), mode);

    private ValueTask Transact(Action<KeyValueTransaction<TKey, TValue>> writes, CallMode mode)
    {
        var batch = new WriteBatch(this);
        return batch.Run(writes, new(batch, _keys, _values), mode);
    }
}
