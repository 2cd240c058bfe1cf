using System.Text;
using Api;
using Api.Counter;
using Api.Echo;
using ProcessLib;
using ProcessLib.Channels;

var environment = AppEnvironment.Connect();
var loop = new MainLoop<string>();
loop.Add(environment.Echo, "the echo server");
environment.Echo.Send(new Ping(0));

foreach (var (message, peer, sender) in loop)
{
    switch (message)
    {
        case PingReply(var value):
            Console.WriteLine($"got a reply: {value}");
            sender.Send(value < 9 ? new Ping(value + 1) : UseAChannelOfOurOwn());
            break;
        case Data(var bytes):
            Console.WriteLine($"got data back on {peer}: {Encoding.UTF8.GetString(bytes.Span)}");
            sender.Dispose();
            environment.Echo.Dispose();
            loop.Add(environment.Counter, "the counting server");
            environment.Counter.Send(new Count());
            break;
        case CountReply(var total):
            Console.WriteLine($"{peer} says {total}");
            if (total < 3)
                sender.Send(new Count());
            else
                sender.Dispose();
            break;
        case ChannelClosed:
            Console.WriteLine($"{peer} has gone");
            break;
    }
}

// One end moves to the server, with the data that already waits in it.
IChannelMessage UseAChannelOfOurOwn()
{
    var (ours, theirs) = ProcessContext.Current.Channels.CreatePair();
    ours.Send(new Data("hello"u8.ToArray()));
    loop.Add(ours, "a moved channel");
    return new Connect(theirs);
}
