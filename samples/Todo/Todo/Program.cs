using Api.Todo;
using Microsoft.Extensions.Logging;
using ProcessLib;

// TodoRequest and Item are generated from api/todo.wit.
var app = ProcessApp.Create();
app.Process.Logging.AddFile();

var db = app.Process.Sqlite.Open("todo");
db.Execute($"CREATE TABLE IF NOT EXISTS items (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, done INTEGER NOT NULL)");

app.Handle((TodoRequest.Add add) => Add(add.Value));
app.Handle((TodoRequest.Complete complete) => Complete(complete.Value));
app.Handle((TodoRequest.Remove remove) => Remove(remove.Value));
app.Handle((TodoRequest.GetAll _) => GetAll());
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
    db.Query<Item>($"UPDATE items SET done = TRUE WHERE id = {id} RETURNING *") is [var item] ? item : Result.Err($"There is no item {id}.");

bool Remove(ulong id) => db.Query<Item>($"DELETE FROM items WHERE id = {id} RETURNING *").Count > 0;

List<Item> GetAll() => db.Query<Item>($"SELECT * FROM items ORDER BY id");
