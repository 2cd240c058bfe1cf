using ProcessLib.Databases;

namespace ProcessLib;

/// <summary>Adds databases to <see cref="ProcessContext"/> and <see cref="ProcessApp"/>.</summary>
public static class DatabaseExtensions
{
    extension(ProcessContext process)
    {
        /// <summary>
        /// The node's key-value stores. The manifest must request <c>kv:distro:sys</c> and, unless the process is public, grant it.
        /// </summary>
        [RequiresService("kv:distro:sys")]
        public KeyValueClient KeyValue => process.Feature(static process => new KeyValueClient(process));

        /// <summary>
        /// The node's SQLite databases. The manifest must request <c>sqlite:distro:sys</c> and, unless the process is public, grant it.
        /// </summary>
        [RequiresService("sqlite:distro:sys")]
        public SqliteClient Sqlite => process.Feature(static process => new SqliteClient(process));
    }

    /// <summary>
    /// Opens a dictionary that is kept in SQLite, for data that is too large for the app's state. The manifest must request
    /// <c>sqlite:distro:sys</c> and, unless the process is public, grant it.
    /// </summary>
    /// <typeparam name="TKey">Any wire type. Two keys are the same if their JSON is.</typeparam>
    /// <typeparam name="TValue">A wire type that cannot be changed in place, such as a record.</typeparam>
    /// <param name="app">The app whose handlers change it.</param>
    /// <param name="name">Its name in the package: lower-case letters, digits and underscores.</param>
    [RequiresService("sqlite:distro:sys")]
    public static AppDictionary<TKey, TValue> Dictionary<[WireType] TKey, [WireType] TValue>(this ProcessApp app, string name)
        where TKey : notnull
    {
        ArgumentNullException.ThrowIfNull(app);
        var (keys, values) = (Json.GetConverter<TKey>(), Json.GetConverter<TValue>());
        return new(app.Feature(static app => new DictionaryStore(app)).Open(name), keys, values);
    }
}
