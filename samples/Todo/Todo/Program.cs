using Microsoft.Extensions.Logging;
using ProcessLib;
using ProcessLib.Databases;
using ProcessLib.Http;
using Todo;

var app = ProcessApp.Create();
app.Process.Logging.AddFile();
app.UseValidation();

var db = app.Process.Sqlite.Open("todo");
db.Execute($"CREATE TABLE IF NOT EXISTS items (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, done INTEGER NOT NULL)");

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

    public Result<Item, string> Complete(ulong id) =>
        db.Query<Item>($"UPDATE items SET done = TRUE WHERE id = {id} RETURNING *") is [var item]
            ? Announce(item)
            : Result.Err($"There is no item {id}.");

    public bool Remove(ulong id) => Announce(db.Query<Item>($"DELETE FROM items WHERE id = {id} RETURNING *").Count > 0);

    public List<Item> GetAll() => db.Query<Item>($"SELECT * FROM items ORDER BY id");

    private T Announce<T>(T result)
    {
        if (pages.Clients.Count > 0)
            pages.BroadcastJson(GetAll());
        return result;
    }
}
