namespace ProcessLib.Databases;

/// <summary>
/// One step in the life of a database, for <see cref="SqliteDatabase.Migrate"/>. Never change one that has been released.
/// </summary>
public sealed class Migration
{
    /// <summary>A step of one or more statements.</summary>
    /// <param name="version">The database's version after it. The first step's is 1.</param>
    /// <param name="statements">What it does.</param>
    public Migration(int version, Sql statements)
        : this(version, transaction => transaction.Execute(statements)) => ArgumentNullException.ThrowIfNull(statements);

    /// <summary>A step that works out its statements in C#.</summary>
    /// <param name="version">The database's version after it. The first step's is 1.</param>
    /// <param name="writes">Adds the statements. Its queries see the database as the step before left it.</param>
    public Migration(int version, Action<SqliteTransaction> writes) =>
        (Version, Writes) = (version, writes ?? throw new ArgumentNullException(nameof(writes)));

    /// <summary>The database's version after it.</summary>
    public int Version { get; }

    internal Action<SqliteTransaction> Writes { get; }
}
