using Api;
using Api.Echo;
using ProcessLib;
using ProcessLib.Channels;

var loop = new MainLoop<Unit>();
loop.Add(AppEnvironment.Connect().Startup, default);

foreach (var (message, _, sender) in loop)
{
    switch (message)
    {
        case Connect(var client):
            loop.Serve(client, default);
            break;
        case Ping(var value):
            sender.Send(new PingReply(value));
            break;
        case Data data:
            sender.Send(data);
            break;
    }
}
