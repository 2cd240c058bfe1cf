namespace ProcessLib.Databases;

/// <summary>Collects statements, which run together and in order once all have been added.</summary>
public sealed class SqliteTransaction
{
    private readonly WriteBatch _batch;

    internal SqliteTransaction(WriteBatch batch) => _batch = batch;

    /// <summary>Adds one or more statements that give no rows.</summary>
    /// <exception cref="ArgumentException">
    /// One is a query, or starts with WITH or PRAGMA, which the wire cannot put in a transaction.
    /// </exception>
    public void Execute(Sql sql)
    {
        var statements = SqlStatement.Split(sql);
        if (statements.Find(static statement => statement.IsQuery) is { } query)
            throw SqlStatement.Misuse(
                sql,
                "a statement that starts with " + query.Keyword + " cannot be in a transaction or a script. Run it alone.");
        foreach (var statement in statements)
            _batch.Add(id => new DatabaseAction.Write(statement.Text, id), statement.Parameters);
    }
}
