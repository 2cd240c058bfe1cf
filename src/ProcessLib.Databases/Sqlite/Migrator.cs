namespace ProcessLib.Databases;

/// <summary>
/// Brings a database up to date. The version is in a table, because a pragma cannot join a transaction (SQL-3). A transaction can hold
/// only writes, so each check in it is an insert that breaks that table's constraint.
/// </summary>
internal sealed class Migrator(SqliteDatabase database, CallMode mode)
{
    private const string Constraint = "processlib_step_holds";
    private const string Table =
        $"CREATE TABLE IF NOT EXISTS processlib_migrations (version INTEGER PRIMARY KEY CONSTRAINT {Constraint} CHECK (version > 0))";

    private int _retriesLeft = 3;

    public async ValueTask<SqliteDatabase> Run(IReadOnlyList<Migration> steps)
    {
        CheckNumbers(steps);
        await database.Execute(Sql.Raw(Table), mode);
        try
        {
            for (var version = await Version(); version != steps.Count; version = await Version())
            {
                if (version > steps.Count)
                {
                    throw new DatabaseException(
                        database,
                        $"it is at version {version}, and this program knows only {steps.Count}. It was left untouched. " +
                        "Install the newer program again, or restore the data from before that.");
                }

                await Apply(steps[(int)version]);
            }
        }
        finally
        {
            // Also with no step to run: the connection outlives a process that was killed just after its last one.
            await database.Execute($"PRAGMA foreign_keys = ON", mode.Uncancellable);
        }

        return database;
    }

    private static void CheckNumbers(IReadOnlyList<Migration> steps)
    {
        ArgumentNullException.ThrowIfNull(steps);
        for (var i = 0; i < steps.Count; i++)
        {
            if (steps[i]?.Version != i + 1)
            {
                throw new ArgumentException(
                    $"Step {i + 1} is missing or out of place. Number the steps from 1, keep them all, and add new ones at the end.",
                    nameof(steps));
            }
        }
    }

    private async ValueTask Apply(Migration step)
    {
        // With them on, rebuilding a table would delete the rows that refer to it.
        await database.Execute($"PRAGMA foreign_keys = OFF", mode);
        try
        {
            await database.Transact(
                transaction =>
                {
                    // This fails if another process has taken the step, or has turned the keys on again.
                    transaction.Execute(
                        $"INSERT INTO processlib_migrations SELECT iif(foreign_keys, 0, {step.Version}) FROM pragma_foreign_keys");
                    step.Writes(transaction);
                    transaction.Execute($"INSERT INTO processlib_migrations SELECT 0 FROM pragma_foreign_key_check LIMIT 1");
                },
                mode);
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            var brokeConstraint = e.Message.Contains(Constraint, StringComparison.Ordinal);
            var hadKeysOn = brokeConstraint && await Value($"PRAGMA foreign_keys") != 0;
            if (await Version() >= step.Version || (hadKeysOn && _retriesLeft-- > 0))
                return;
            var reason = hadKeysOn ? "Foreign keys would not stay off. Stop whatever turns them on, or holds a transaction open."
                : brokeConstraint ? "It leaves a row that refers to a missing one. Deletes do not cascade in a step, so delete it too."
                : e.Message;
            throw new DatabaseException(database, $"step {step.Version} failed, so it stays at version {step.Version - 1}. {reason}", e);
        }
    }

    private ValueTask<long> Version() => Value($"SELECT coalesce(max(version), 0) FROM processlib_migrations");

    private async ValueTask<long> Value(Sql sql) => (await database.Read(sql, new OnlyColumn<long>(Json.GetConverter<long>()), mode))[0];
}
