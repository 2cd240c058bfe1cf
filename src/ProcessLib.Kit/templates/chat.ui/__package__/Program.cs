using ProcessLib;

var app = ProcessApp.Create();
var chats = new Chats();

// A call that breaks its contract's annotations is refused. One that throws is logged and fails, and the app goes on.
app.UseValidation();

// For processes, here and on other nodes.
app.Serve<IChat>(call => new ChatService(app.Process, chats, call.Source.Node)).AllowRemote();

// For the page in ui/, behind the node's login.
app.Serve<IChatPage>(new ChatPage(chats, new ChatService(app.Process, chats, app.Process.Address.Node))).AllowHttp();
var pages = app.MapWebSocket();
chats.Added += (node, message) => pages.BroadcastJson(new PageMessage.NewMessage(node, message.Author, message.Content));

app.ServeUi();
app.AddToHomepage("__package__");
app.Run();

[Wire]
abstract record PageMessage
{
    public sealed record NewMessage(string Chat, string Author, string Content) : PageMessage;
}
