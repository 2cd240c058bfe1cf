using Microsoft.Extensions.Logging;
using ProcessLib;
using ProcessLib.Databases;
using ProcessLib.Http;
using Todo;

var app = ProcessApp.Create();
app.Process.Logging.AddFile();
app.UseValidation();

// The first version made its table with no migration, so step 1 may find it there.
var db = app.Process.Sqlite.Open("todo").Migrate([
    new(1, $"CREATE TABLE IF NOT EXISTS items (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, done INTEGER NOT NULL)"),
    new(2, $"ALTER TABLE items ADD COLUMN done_at TEXT"),
]);

// Each open page gets the list when it connects, and again after any change, whoever made it.
var pages = app.MapWebSocket();
var todo = new TodoList(db, pages, app.Logger);
pages.OnOpen(page => page.SendJson(todo.GetAll()));

app.Serve<ITodo>(todo).AllowHttp();
app.ServeUi();
app.AddToHomepage("Todo", icon: Convert.ToBase64String(app.Process.Vfs.PackageDrive.File("ui/icon.svg").ReadAllBytes()));
app.Run();

sealed class TodoList(SqliteDatabase db, WebSocketRoute pages, ILogger logger) : ITodo
{
    public Item Add(string title)
    {
        var item = db.Query<Item>($"INSERT INTO items (title, done) VALUES ({title.Trim()}, FALSE) RETURNING *")[0];
        logger.LogInformation("Added item {Id}: {Title}", item.Id, item.Title);
        return Announce(item);
    }

    public Result<Item, string> Complete(ulong id) => Update(id, $"done = TRUE, done_at = iif(done, done_at, CURRENT_TIMESTAMP)");

    public Result<Item, string> Reopen(ulong id) => Update(id, $"done = FALSE, done_at = NULL");

    public bool Remove(ulong id) => Announce(db.Query<Item>($"DELETE FROM items WHERE id = {id} RETURNING *").Count > 0);

    public List<Item> GetAll() => db.Query<Item>($"SELECT * FROM items ORDER BY id");

    private Result<Item, string> Update(ulong id, Sql change) =>
        db.Query<Item>($"UPDATE items SET {change} WHERE id = {id} RETURNING *") is [var item]
            ? Announce(item)
            : Result.Err($"There is no item {id}.");

    private T Announce<T>(T result)
    {
        if (pages.Clients.Count > 0)
            pages.BroadcastJson(GetAll());
        return result;
    }
}
