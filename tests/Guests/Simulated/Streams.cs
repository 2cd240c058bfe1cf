using ProcessLib;
using ProcessLib.Channels;

namespace Simulated;

/// <summary>
/// Counts over channels. A reader must get every number in order or see the channel close, also through an end that has moved with
/// numbers waiting in it. Whoever sees a gap prints <see cref="Gap"/>.
/// </summary>
public static class Streams
{
    public const string Gap = "GAP";

    private static readonly MessageType[] Messages = [MessageType.Of<Numbered>()];

    /// <summary>Sends each number back.</summary>
    public static void AddSink(ProcessApp app)
    {
        var environment = app.Process.Channels.Connect(new AppSpec("sink") { Provides = ["sink"], Messages = Messages });
        app.ServeClients(environment.Take("dep:startup"), (client, stopping) => EchoAsync(client.Channel, stopping));

        async Task EchoAsync(MessageChannel channel, CancellationToken stopping)
        {
            var next = 0;
            await foreach (var message in channel.Reader.ReadAllAsync(stopping))
            {
                if (message is Connect(var moved))
                {
                    using (moved)
                        await EchoAsync(moved, stopping);
                }
                else if (message is Numbered numbered && Check(app, numbered, next++) && await channel.Writer.WaitToWriteAsync(stopping))
                {
                    channel.Send(numbered);
                }
            }
        }
    }

    /// <summary>Answers with how many numbers came back.</summary>
    public static void AddSource(ProcessApp app)
    {
        var channels = app.Process.Channels;
        channels.Connect(new AppSpec(app.Process.Address.Process.Name) { Depends = [new("sink")], Messages = Messages });
        app.Handle(async (CountTo stream) =>
        {
            using var sink = await channels.ReconnectAsync("sink");
            var (ours, theirs) = channels.CreatePair();
            using var own = ours;
            var channel = stream.Early is null ? sink : ours;
            var (sent, heard) = (0, 0);
            if (stream.Early is { } early)
            {
                while (sent < Math.Min(early, stream.Count) && ours.Send(new Numbered(sent)) == ChannelStatus.Ok)
                    sent++;
                if (sink.Send(new Connect(theirs)) != ChannelStatus.Ok)
                    return 0;
            }

            var writing = WriteAsync();
            while (heard < stream.Count && await channel.Reader.WaitToReadAsync() && channel.Reader.TryRead(out var message))
                Check(app, message as Numbered, heard++);
            await writing;
            return heard;

            async Task WriteAsync()
            {
                while (sent < stream.Count && await channel.Writer.WaitToWriteAsync())
                    sent += channel.Send(new Numbered(sent)) == ChannelStatus.Ok ? 1 : 0;
            }
        });
    }

    private static bool Check(ProcessApp app, Numbered? heard, int expected)
    {
        if (heard?.Number != expected)
            app.Process.Print($"{Gap}: {heard?.Number} came in place of {expected}.");
        return heard?.Number == expected;
    }
}

[Wire]
public sealed record Numbered(int Number) : IChannelMessage;

/// <summary>Asks for that many numbers. With <paramref name="Early"/>, they go through an end that moves with so many in it.</summary>
[Wire]
public sealed record CountTo(int Count, int? Early);
