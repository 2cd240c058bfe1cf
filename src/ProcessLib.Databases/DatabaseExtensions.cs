using ProcessLib.Databases;

namespace ProcessLib;

/// <summary>Adds databases to <see cref="ProcessContext"/>.</summary>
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
}
