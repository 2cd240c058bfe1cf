using ProcessLib.Databases;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary><c>kv:distro:sys</c>. Each store is a SQLite file with one table.</summary>
internal sealed class KeyValueService() : DatabaseService(SystemProcesses.KeyValue)
{
    public const string Table = "entries (key BLOB PRIMARY KEY, value BLOB NOT NULL)";

    protected override void SetUp(Connection connection) => connection.Run("CREATE TABLE IF NOT EXISTS " + Table);

    protected override DatabaseError EngineError(string message) => new DatabaseError.RocksDBError(message);

    protected override async ValueTask<Response> RunOwnAsync(DatabaseCall call, DatabaseAction action)
    {
        switch (action)
        {
            case DatabaseAction.Get get:
                RequireRead(call);
                var value = await UseAsync(call, isSlow: false, mayGrow: false, connection => Find(connection, get.Key))
                    .ConfigureAwait(false);
                return Answer(new DatabaseResponse.Get(get.Key)) with
                {
                    Blob = ServiceReplies.Bytes(value ?? throw new Rejection(new DatabaseError.KeyNotFound())),
                };
            case DatabaseAction.Set set:
                RequireWrite(call);
                var bytes = (call.Request.Blob ?? throw new Rejection(new DatabaseError.MalformedRequest())).Bytes;
                return await WriteAsync(
                        call,
                        set.TxId,
                        isSlow: false,
                        Change("INSERT OR REPLACE INTO entries VALUES (?1, ?2)", set.Key, bytes))
                    .ConfigureAwait(false);
            case DatabaseAction.Delete delete:
                RequireWrite(call);
                return await WriteAsync(call, delete.TxId, isSlow: false, Delete(delete.Key)).ConfigureAwait(false);
            default:
                throw new Rejection(new DatabaseError.MalformedRequest());
        }
    }

    private static byte[]? Find(Connection connection, byte[] key) =>
        connection.Run("SELECT value FROM entries WHERE key = ?1", [key], static row => sqlite3_column_blob(row, 0).ToArray());

    private static Action<Connection> Delete(byte[] key) => connection =>
    {
        connection.Deletes = true;
        connection.Run("DELETE FROM entries WHERE key = ?1", [key], static _ => 0);
    };

    private static Action<Connection> Change(string sql, params ReadOnlyMemory<byte>[] blobs) =>
        connection => connection.Run(sql, blobs, static _ => 0);
}
