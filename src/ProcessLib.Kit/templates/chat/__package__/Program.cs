using Api.Chat; // The types of api/*.wit.
using ProcessLib;

var app = ProcessApp.Create();
var chats = new Chats(app.Process);

// A handler that throws is logged and gives no response, and the app goes on.
app.Handle((ChatRequest.Send send, HandlerContext from) => chats.SendAsync(from.Source.Node, send.Value)).AllowRemote();
app.Handle((ChatRequest.History history, HandlerContext from) => chats.History(from.Source.Node, history.Value)).AllowRemote();

app.Run();
