using Api.Chat; // The types of api/*.wit.
using ProcessLib;
using ProcessLib.Http;

var app = ProcessApp.Create();
var chats = new Chats(app.Process);
var us = app.Process.Address.Node;

// For processes, here and on other nodes. A handler that throws is logged and gives no response, and the app goes on.
app.Handle((ChatRequest.Send send, HandlerContext from) => chats.SendAsync(from.Source.Node, send.Value)).AllowRemote();
app.Handle((ChatRequest.History history, HandlerContext from) => chats.History(from.Source.Node, history.Value)).AllowRemote();

// For the page in ui/, behind the node's login.
app.MapGet("/messages", () => new PageMessage.History(chats.All));
app.MapPost("/messages", async (ChatRequest.Send send) =>
{
    try
    {
        await chats.SendAsync(us, send.Value);
        return HttpReply.Empty(201);
    }
    catch (ArgumentException e)
    {
        return HttpReply.Text(e.Message, 400);
    }
    catch (SendException e)
    {
        return HttpReply.Text(e.Message, 503);
    }
});

var pages = app.MapWebSocket().OnJson<ChatRequest.Send>((_, send) => chats.SendAsync(us, send.Value));
chats.Added += (node, message) => pages.BroadcastJson(new PageMessage.NewMessage(node, message.Author, message.Content));

app.ServeUi();
app.AddToHomepage("__package__");
app.Run();

[Wire]
abstract record PageMessage
{
    public sealed record History(Dictionary<string, List<ChatMessage>> Messages) : PageMessage;

    public sealed record NewMessage(string Chat, string Author, string Content) : PageMessage;
}
