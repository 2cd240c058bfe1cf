using ProcessLib;
using ProcessLib.Channels;

namespace TypedEcho;

[Wire]
public sealed record Ping(int Value) : IChannelMessage;

[Wire]
public sealed record PingReply(int Value) : IChannelMessage;

[Wire]
public enum PingMode
{
    /// <summary>Typed messages on a channel.</summary>
    Channel,

    /// <summary>The same two types, as a request and its response.</summary>
    Call,

    /// <summary>The same bytes as a request and its response, which neither side reads as JSON.</summary>
    RawCall,
}

[Wire]
public sealed record PingOrder(PingMode Mode, int Count);

/// <summary>The two sides of <c>channel-ping</c>. They live in this guest because each component slows every build.</summary>
public static class Pinger
{
    public const string Client = "ping-client";
    public const string Server = "ping-server";

    private static MessageType[] Messages => [MessageType.Of<Ping>(), MessageType.Of<PingReply>()];

    public static void RunServer(ProcessContext process)
    {
        var startup = process.Channels.Connect(new AppSpec(Server) { Provides = ["ping"], Messages = Messages }).Take("startup");
        var loop = new MainLoop<Unit>();
        loop.Add(startup, default);
        using var events = loop.GetEnumerator();
        events.MoveNext();
        loop.Serve(((Connect)events.Current.Message).Channel, default);
        while (true)
        {
            // Each mode has a loop of its own, so that a plain call pays for no poll.
            var start = (IncomingRequest)process.Receive();
            var (mode, count) = start.ReadJson<PingOrder>();
            start.Respond("");
            for (var i = 0; i < count; i++)
            {
                if (mode == PingMode.Channel)
                {
                    events.MoveNext();
                    var (message, _, sender) = events.Current;
                    sender.Send(new PingReply(((Ping)message).Value));
                }
                else
                {
                    var request = (IncomingRequest)process.Receive();
                    request.Respond(mode == PingMode.Call ? Json.Serialize(new PingReply(request.ReadJson<Ping>().Value)) : request.Body);
                }
            }
        }
    }

    public static void RunClient(ProcessContext process)
    {
        var channel = process.Channels.Connect(new AppSpec(Client) { Depends = [new("ping")], Messages = Messages }).Take("ping");
        var server = process.Local(new ProcessId(Server, process.Package));
        var raw = Json.Serialize(new Ping(12345));
        var loop = new MainLoop<Unit>();
        loop.Add(channel, default);
        using var events = loop.GetEnumerator();
        while (true)
        {
            var order = (IncomingRequest)process.Receive();
            var (mode, count) = order.ReadJson<PingOrder>();
            order.Defer();
            process.Call(new Request(server, order.Body), TimeSpan.FromMinutes(1));
            for (var i = 0; i < count; i++)
            {
                var isRight = mode switch
                {
                    PingMode.Channel => channel.Send(new Ping(i)) == ChannelStatus.Ok
                        && events.MoveNext()
                        && ((PingReply)events.Current.Message).Value == i,
                    PingMode.Call => process.Call<Ping, PingReply>(server, new Ping(i)).Value == i,
                    _ => process.Call(new Request(server, raw)).Body.Length == raw.Length,
                };
                if (!isRight)
                    throw new InvalidOperationException($"Ping {i} got a wrong reply.");
            }

            order.Respond("");
        }
    }
}
