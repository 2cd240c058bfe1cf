using ProcessLib;

var app = ProcessApp.Create();
var (chats, us) = (new Chats(app), app.Process.Address.Node);

// A call that breaks its contract's annotations is refused. One that throws is logged and fails, and the app goes on.
app.UseValidation();

// For processes, here and on other nodes.
app.Serve<IChat>(call => new ChatService(chats, us, call.Source.Node)).AllowRemote();

// For the page in ui/, behind the node's login.
app.Serve<IChatPage>(new ChatPage(chats, new ChatService(chats, us, us))).AllowHttp();
var pages = app.MapWebSocket();
chats.Added += (node, line) => pages.BroadcastJson(new PageMessage.NewMessage(node, line.Author, line.Content));
chats.Settled += () => pages.BroadcastJson(new PageMessage.Settled());

app.ServeUi();
app.AddToHomepage("__package__");
app.Run();

[Wire]
abstract record PageMessage
{
    public sealed record NewMessage(string Chat, string Author, string Content) : PageMessage;

    public sealed record Settled : PageMessage;
}
