using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Benchmarks;

/// <summary>
/// A 64-byte call between in-process processes of two nodes, over a round trip of 64 bytes between two threads on blocking loopback
/// sockets.
/// </summary>
internal sealed class NetCall() : Ratio("net-call")
{
    public override async Task<double?> MeasureAsync()
    {
        var net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 };
        await using var near = await Node.StartAsync(new NodeOptions { Name = "near.os", Net = net });
        await using var far = await Node.StartAsync(new NodeOptions { Name = "far.os", Net = net });
        var calls = near.CallsAcross(far);

        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new TcpClient(AddressFamily.InterNetwork) { NoDelay = true };
        client.Connect((IPEndPoint)listener.LocalEndpoint);
        using var server = listener.AcceptTcpClient();
        server.NoDelay = true;
        var echoing = Task.Factory.StartNew(() => Echo(server.GetStream()), TaskCreationOptions.LongRunning);

        var ratio = await TimeOverAsync(new Side("two nodes", calls), new Side("bare TCP", count => RoundTrips(client.GetStream(), count)));
        client.Client.Shutdown(SocketShutdown.Send);
        await echoing;
        return ratio;
    }

    private static void Echo(NetworkStream stream)
    {
        var buffer = new byte[Payload.Small.Length];
        while (stream.Read(buffer) is > 0 and var count)
            stream.Write(buffer, 0, count);
    }

    private static Task RoundTrips(NetworkStream stream, int count)
    {
        var reply = new byte[Payload.Small.Length];
        for (var i = 0; i < count; i++)
        {
            stream.Write(Payload.Small);
            stream.ReadExactly(reply);
            Payload.Check(reply);
        }

        return Task.CompletedTask;
    }
}
