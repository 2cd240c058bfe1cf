using Api; // AppEnvironment, from app.spec.json.
using Api.Echo; // The messages of api/echo.interface.json.
using ProcessLib.Channels;

// Each channel has a state of its own. Here it is who is at the other end.
var loop = new MainLoop<string>();
loop.Add(AppEnvironment.Connect().Startup, "start-up");

foreach (var (message, peer, sender) in loop)
{
    switch (message)
    {
        case Connect client:
            loop.Serve(client.Channel, $"{client.Client}");
            loop.Post(client.Channel, new Welcome($"welcome, {client.Client}"));
            break;
        case Ping ping:
            loop.Post(sender, new PingReply(ping.Value));
            break;
        case ChannelClosed:
            Console.WriteLine($"{peer} has left");
            break;
    }
}
