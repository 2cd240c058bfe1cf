namespace ProcessLib.Databases;

/// <summary>The way to a node's SQLite databases.</summary>
public sealed class SqliteClient : DatabaseClient
{
    internal SqliteClient(ProcessContext process)
        : base(process, SystemProcesses.Sqlite)
    {
    }

    /// <summary>Opens a database of this package, creating it if need be.</summary>
    public SqliteDatabase Open(string name) => Open(Attach(Process.Package, name), CallMode.Blocking).Now();

    /// <inheritdoc cref="Open(string)"/>
    public Task<SqliteDatabase> OpenAsync(string name, CancellationToken cancellationToken = default) =>
        Open(Attach(Process.Package, name), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Names a database whose capabilities this process has been given. Nothing is sent.</summary>
    public SqliteDatabase Attach(PackageId package, string name) => new(this, package, name);
}
