using System.Text.Json;

namespace ProcessLib.Databases;

/// <summary>A SQLite database. Statements are interpolated strings, whose holes become parameters; see <see cref="Sql"/>.</summary>
/// <remarks>Rows that do not fit the type asked for throw <see cref="JsonException"/>, which names the row and the column.</remarks>
public sealed class SqliteDatabase : Database
{
    internal SqliteDatabase(DatabaseClient client, PackageId package, string name)
        : base(client, package, name)
    {
    }

    /// <summary>Runs a statement. Several, with semicolons between them, run as one transaction.</summary>
    public void Execute(Sql sql) => Execute(sql, CallMode.Blocking).Now();

    /// <inheritdoc cref="Execute(Sql)"/>
    public Task ExecuteAsync(Sql sql, CancellationToken cancellationToken = default) =>
        Execute(sql, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Reads rows into a <c>[Wire]</c> record, whose <c>UserName</c> is the column <c>user_name</c>. A write with RETURNING works too.
    /// </summary>
    public List<T> Query<[WireType] T>(Sql sql) => Read(sql, Json.GetConverter<T>(), CallMode.Blocking).Now();

    /// <inheritdoc cref="Query"/>
    public Task<List<T>> QueryAsync<[WireType] T>(Sql sql, CancellationToken cancellationToken = default) =>
        Read(sql, Json.GetConverter<T>(), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>As <see cref="Query"/>, but gives the first row, or the default if there is none.</summary>
    public T? QueryFirstOrDefault<[WireType] T>(Sql sql) => Query<T>(sql) is [var first, ..] ? first : default;

    /// <inheritdoc cref="QueryFirstOrDefault"/>
    public async Task<T?> QueryFirstOrDefaultAsync<[WireType] T>(Sql sql, CancellationToken cancellationToken = default) =>
        await QueryAsync<T>(sql, cancellationToken) is [var first, ..] ? first : default;

    /// <summary>Reads the values of a query that has one column.</summary>
    public List<T> QueryColumn<[WireType] T>(Sql sql) => Read(sql, new OnlyColumn<T>(Json.GetConverter<T>()), CallMode.Blocking).Now();

    /// <inheritdoc cref="QueryColumn"/>
    public Task<List<T>> QueryColumnAsync<[WireType] T>(Sql sql, CancellationToken cancellationToken = default) =>
        Read(sql, new OnlyColumn<T>(Json.GetConverter<T>()), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the value of a query that has one column and one row, such as a count or a returned id.</summary>
    /// <exception cref="InvalidOperationException">It gave no row, or several.</exception>
    public T QueryValue<[WireType] T>(Sql sql) => Only(sql, QueryColumn<T>(sql));

    /// <inheritdoc cref="QueryValue"/>
    public async Task<T> QueryValueAsync<[WireType] T>(Sql sql, CancellationToken cancellationToken = default) =>
        Only(sql, await QueryColumnAsync<T>(sql, cancellationToken));

    /// <summary>
    /// Runs all the statements that <paramref name="writes"/> adds, or none if it throws or one fails. Queries in it see none of them.
    /// </summary>
    public void Transact(Action<SqliteTransaction> writes) => Transact(writes, CallMode.Blocking).Now();

    /// <inheritdoc cref="Transact(Action{SqliteTransaction})"/>
    public Task TransactAsync(Action<SqliteTransaction> writes, CancellationToken cancellationToken = default) =>
        Transact(writes, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Runs the <paramref name="steps"/> that this database has not had yet, in order. Each is one transaction with its number, so a
    /// step is never half done or done twice. Foreign keys are checked at the end of each step, and do not cascade within it.
    /// </summary>
    /// <param name="steps">All the steps that the app has ever had, numbered from 1.</param>
    /// <returns>This database.</returns>
    /// <exception cref="DatabaseException">A step failed, or the database has had more steps than these.</exception>
    public SqliteDatabase Migrate(IReadOnlyList<Migration> steps) => new Migrator(this, CallMode.Blocking).Run(steps).Now();

    /// <inheritdoc cref="Migrate"/>
    public Task<SqliteDatabase> MigrateAsync(IReadOnlyList<Migration> steps, CancellationToken cancellationToken = default) =>
        new Migrator(this, CallMode.Async(cancellationToken)).Run(steps).AsTask();

    internal ValueTask Execute(Sql sql, CallMode mode) => SqlStatement.Split(sql) is [var only]
        ? Do(only.IsQuery ? new DatabaseAction.Query(only.Text) : new DatabaseAction.Write(only.Text), only.Parameters, mode)
        : Transact(transaction => transaction.Execute(sql), mode);

    internal ValueTask Transact(Action<SqliteTransaction> writes, CallMode mode)
    {
        var batch = new WriteBatch(this);
        return batch.Run(writes, new(batch), mode);
    }

    internal async ValueTask<List<T>> Read<T>(Sql sql, WireConverter<T> row, CallMode mode)
    {
        if (SqlStatement.Split(sql) is not [var statement])
            throw SqlStatement.Misuse(sql, "a query is one statement. Run the others with Execute.");

        // Only a query gives rows, and of its keywords only WITH can lead to a write.
        var text = statement.Keyword is "INSERT" or "UPDATE" or "DELETE" or "REPLACE"
            ? "WITH _returning AS (SELECT 1) " + statement.Text
            : statement.Text;
        var (_, json) = await Call(new DatabaseAction.Query(text), statement.Parameters, mode);
        try
        {
            return Json.Deserialize(json.Span, new Rows<T>(row));
        }
        catch (JsonException e)
        {
            throw new JsonException("The rows of `" + sql + "` are not " + typeof(T).Name + ": " + e.Message, e.Path, null, null, e);
        }
    }

    private static T Only<T>(Sql sql, List<T> values) => values.Count == 1
        ? values[0]
        : throw new InvalidOperationException(
            "`" + sql + "` gave " + values.Count + " rows, and not one. For any number, use QueryColumn.");
}
