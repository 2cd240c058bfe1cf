using ProcessLib;

namespace Simulated;

/// <summary>
/// Keeps numbers in its state and in a database. Its version is in its package, and the third wipes both and then crashes.
/// </summary>
public static class Ledger
{
    public const int Broken = 3;

    public static void AddTo(ProcessApp app)
    {
        var version = app.Process.Vfs.PackageDrive.File("version").ReadAllBytes()[0];
        var database = app.Process.Sqlite.Open("ledger");
        database.Execute($"CREATE TABLE IF NOT EXISTS entries (number INTEGER)");
        if (version == Broken)
        {
            database.Execute($"DELETE FROM entries");
            app.Process.Standard.SetState("[]"u8.ToArray());
            throw new InvalidOperationException("This version is broken.");
        }

        var numbers = app.State<List<int>>();
        app.Handle(async (LedgerRequest.Add add) =>
        {
            await app.Process.SleepAsync(TimeSpan.FromMilliseconds(add.Milliseconds));
            database.Execute($"INSERT INTO entries VALUES ({add.Number})");
            numbers.Value.Add(add.Number);
            return true;
        }).AllowRemote();
        app.Handle((LedgerRequest.Read _) =>
            new Entries(version, numbers.Value, [.. database.Query<Row>($"SELECT * FROM entries").Select(row => row.Number)])).ReadOnly();
        app.MapGet("/version", () => version).ReadOnly();
    }
}

[Wire]
public abstract record LedgerRequest
{
    public sealed record Add(int Number, int Milliseconds) : LedgerRequest;

    public sealed record Read : LedgerRequest;
}

[Wire]
public sealed record Entries(int Version, List<int> InState, List<int> InDatabase);

[Wire]
internal sealed record Row(int Number);
