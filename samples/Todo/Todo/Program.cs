using Api.Todo;
using Microsoft.Extensions.Logging;
using ProcessLib;

// TodoRequest and Item are generated from api/todo.wit.
var app = ProcessApp.Create();
app.Process.Logging.AddFile();

var db = app.Process.Sqlite.Open("todo");
db.Execute($"CREATE TABLE IF NOT EXISTS items (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, done INTEGER NOT NULL)");

// Each open page gets the list when it connects, and again after any change, whoever made it.
var pages = app.MapWebSocket().OnOpen(page => page.SendJson(GetAll()));

// Other processes call these by message. The page in pkg/ui posts the same JSON to /api.
app.Handle((TodoRequest.Add add) => Announce(Add(add.Value))).AllowHttp();
app.Handle((TodoRequest.Complete complete) => Announce(Complete(complete.Value))).AllowHttp();
app.Handle((TodoRequest.Remove remove) => Announce(Remove(remove.Value))).AllowHttp();
app.Handle((TodoRequest.GetAll _) => GetAll()).AllowHttp();

app.ServeUi();
app.AddToHomepage("Todo", icon: Convert.ToBase64String(app.Process.Vfs.PackageDrive.File("ui/icon.svg").ReadAllBytes()));
app.Run();

Result<Item, string> Add(string title)
{
    if (string.IsNullOrWhiteSpace(title))
        return Result.Err("An item needs a title.");
    var item = db.Query<Item>($"INSERT INTO items (title, done) VALUES ({title.Trim()}, FALSE) RETURNING *")[0];
    app.Logger.LogInformation("Added item {Id}: {Title}", item.Id, item.Title);
    return item;
}

Result<Item, string> Complete(ulong id) =>
    db.Query<Item>($"UPDATE items SET done = TRUE WHERE id = {id} RETURNING *") is [var item]
        ? item
        : Result.Err($"There is no item {id}.");

bool Remove(ulong id) => db.Query<Item>($"DELETE FROM items WHERE id = {id} RETURNING *").Count > 0;

List<Item> GetAll() => db.Query<Item>($"SELECT * FROM items ORDER BY id");

T Announce<T>(T result)
{
    if (pages.Clients.Count > 0)
        pages.BroadcastJson(GetAll());
    return result;
}
