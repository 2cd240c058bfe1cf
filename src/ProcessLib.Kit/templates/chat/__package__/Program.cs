using ProcessLib;

var app = ProcessApp.Create();
var chats = new Chats(app);

// A call that breaks its contract's annotations is refused. One that throws is logged and fails, and the app goes on.
app.UseValidation();
app.Serve<IChat>(call => new ChatService(chats, app.Process.Address.Node, call.Source.Node)).AllowRemote();

app.Run();
