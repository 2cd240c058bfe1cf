using ProcessLib;

namespace StorageChecks;

[Wire]
internal enum Colour
{
    Red,
    Green,
}

[Wire]
internal sealed record Item(ulong Id, string Title, bool IsDone, byte[] Picture, Colour Colour, DateTimeOffset AddedAt);

[Wire]
internal sealed record Sale(decimal Price, DateOnly Day, TimeOnly Clock, System.Numerics.BigInteger Wei, DateTimeOffset At);

internal static class Databases
{
    public static async Task<string> KeyValueAsync(ProcessContext process)
    {
        var notes = await process.KeyValue.OpenAsync<string, Note>("notes");
        notes.Set("old", new Note(1, "gone"));
        await notes.TransactAsync(transaction =>
        {
            transaction.Set("new", new Note(ulong.MaxValue, "héllo"));
            transaction.Delete("old");
        });
        var note = await notes.GetAsync("new");
        return $"{note.Id} {note.Text} {notes.TryGet("old", out _)}";
    }

    public static string Values(ProcessContext process)
    {
        var (price, day, wei) = (19.99m, new DateOnly(2024, 5, 6), System.Numerics.BigInteger.Pow(10, 20));
        var sale = process.Sqlite.Open("sales").Query<Sale>(
            $"SELECT {price} AS price, {day} AS day, {new TimeOnly(7, 8)} AS clock, {wei} AS wei, datetime({day}) AS at");
        return System.Text.Encoding.UTF8.GetString(Json.Serialize(sale[0]));
    }

    public static async Task<string> SqliteAsync(ProcessContext process)
    {
        var db = await process.Sqlite.OpenAsync("items");
        db.Execute(
            $"CREATE TABLE items (id INTEGER PRIMARY KEY, title, is_done, picture, colour, added_at); CREATE INDEX titles ON items (title)"
        );
        var item = new Item(ulong.MaxValue - 1, "test", true, [0, 255], Colour.Green, DateTimeOffset.UnixEpoch.AddDays(1));
        await db.TransactAsync(transaction => transaction.Execute(
            $"INSERT INTO items VALUES ({item.Id}, {item.Title}, {item.IsDone}, {item.Picture}, {item.Colour}, {item.AddedAt})"));
        var back = (await db.QueryAsync<Item>($"SELECT * FROM items WHERE title = 'test'"))[0];
        var id = db.QueryValue<long>($"INSERT INTO items (id) VALUES ({9_007_199_254_740_993}) RETURNING id");
        return $"{back.Id} {back.Title} {back.IsDone} {Convert.ToHexString(back.Picture)} {back.Colour} {back.AddedAt.ToUnixTimeSeconds()} {id}";
    }
}
