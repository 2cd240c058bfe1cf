using System.Net.WebSockets;
using System.Runtime.InteropServices;
using Machine;
using ProcessLib;

var url = new Uri($"ws://127.0.0.1:{(args is [var port] ? port : "8080")}/machine:machine:template.os/machine");
using var socket = new ClientWebSocket { Options = { Proxy = null } };
try
{
    await socket.ConnectAsync(url, default);
    while (await ReceiveAsync() is { } message)
    {
        var call = MessageBody.Deserialize<Frame.WebSocketExtPushData>(message);
        var answer = Json.Deserialize<MachineRequest>(call.Blob) is MachineRequest.Cores
            ? $"{Environment.ProcessorCount} cores"
            : RuntimeInformation.OSDescription;
        var frame = MessageBody.Serialize(call with { Blob = Json.Serialize(answer) });
        await socket.SendAsync(frame, WebSocketMessageType.Binary, endOfMessage: true, default);
    }

    return 0;
}
catch (WebSocketException e)
{
    Console.Error.WriteLine($"The connection to {url} failed: {e.Message} Is the package running there?");
    return 1;
}

// A message may come in parts. Null means that the node has closed the socket.
async Task<byte[]?> ReceiveAsync()
{
    using var whole = new MemoryStream();
    var buffer = new byte[4096];
    WebSocketReceiveResult part;
    do
    {
        part = await socket.ReceiveAsync(buffer, default);
        whole.Write(buffer, 0, part.Count);
    }
    while (!part.EndOfMessage);
    return part.MessageType == WebSocketMessageType.Close ? null : whole.ToArray();
}
