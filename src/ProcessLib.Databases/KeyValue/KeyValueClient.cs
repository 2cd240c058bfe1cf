namespace ProcessLib.Databases;

/// <summary>The way to a node's key-value stores.</summary>
public sealed class KeyValueClient : DatabaseClient
{
    internal KeyValueClient(ProcessContext process)
        : base(process, SystemProcesses.KeyValue)
    {
    }

    /// <summary>
    /// Opens a store of this package, creating it if need be. Keys and values are stored as JSON, as Rust's typed client does.
    /// </summary>
    public KeyValueStore<TKey, TValue> Open<[WireType] TKey, [WireType] TValue>(string name) =>
        Open(Attach<TKey, TValue>(Process.Package, name), CallMode.Blocking).Now();

    /// <inheritdoc cref="Open{TKey, TValue}(string)"/>
    public Task<KeyValueStore<TKey, TValue>> OpenAsync<[WireType] TKey, [WireType] TValue>(
        string name,
        CancellationToken cancellationToken = default) =>
        Open(Attach<TKey, TValue>(Process.Package, name), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a store whose keys and values are stored as the bytes that they are.</summary>
    public KeyValueStore<byte[], byte[]> OpenRaw(string name) => Open(Raw(Process.Package, name), CallMode.Blocking).Now();

    /// <inheritdoc cref="OpenRaw"/>
    public Task<KeyValueStore<byte[], byte[]>> OpenRawAsync(string name, CancellationToken cancellationToken = default) =>
        Open(Raw(Process.Package, name), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Names a store whose capabilities this process has been given. Nothing is sent.</summary>
    public KeyValueStore<TKey, TValue> Attach<[WireType] TKey, [WireType] TValue>(PackageId package, string name) =>
        new(this, package, name, Codec.Of<TKey>(), Codec.Of<TValue>());

    private KeyValueStore<byte[], byte[]> Raw(PackageId package, string name) => new(this, package, name, Codec.Raw, Codec.Raw);
}
