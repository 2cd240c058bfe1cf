using ProcessLib;
using Simulated;

// One component plays many apps, as each takes seconds to build. A process's name says which.
var app = ProcessApp.Create();
switch (app.Process.Address.Process.Name.Split('-'))
{
    case ["chat"]:
        var chats = new Chats(app);
        app.UseValidation();
        app.Serve<IChat>(call => new ChatService(chats, app.Process.Address.Node, call.Source.Node)).AllowRemote();
        break;
    case ["bank"]:
        Bank.AddTo(app);
        break;
    case ["ledger"]:
        Ledger.AddTo(app);
        break;
    case ["sink"]:
        Streams.AddSink(app);
        break;
    case ["source", ..]:
        Streams.AddSource(app);
        break;
    case ["errands"]:
        Errands.AddTo(app);
        break;
    case [var bug, var state]:
        Planted.AddTo(app, Enum.Parse<Bug>(bug, ignoreCase: true), isMended: state == "mended");
        break;
}

app.Run();
