using ProcessLib;
using TypedEcho;

var app = ProcessApp.Create();
app.Handle((ItemRequest.Toggle toggle) => new Item(toggle.Id, toggle.Title, !toggle.Done));
app.Run();
