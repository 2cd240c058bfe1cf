using ProcessLib;

var app = ProcessApp.Create();
var chats = new Chats();

// A call that breaks its contract's annotations is refused. One that throws is logged and fails, and the app goes on.
app.UseValidation();
app.Serve<IChat>(call => new ChatService(app.Process, chats, call.Source.Node)).AllowRemote();

app.Run();
