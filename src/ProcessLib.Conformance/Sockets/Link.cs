using System.Buffers.Binary;
using System.Globalization;
using System.Net.Sockets;
using System.Text;
using Org.BouncyCastle.Security;

namespace ProcessLib.Conformance;

/// <summary>The opcodes of WebSocket frames.</summary>
internal enum Frame
{
    Text = 1,
    Binary = 2,
    Close = 8,
    Ping = 9,
    Pong = 10,
}

/// <summary>A TCP connection to or from the node, with just enough of HTTP and WebSocket to show every header and frame.</summary>
internal sealed class Link : IDisposable
{
    private const int LargestRead = 64 << 20;

    private readonly Trial _trial;
    private readonly bool _isClient;
    private readonly NetworkStream _stream;
    private readonly BufferedStream _input;

    public Link(Trial trial, Socket socket, bool isClient)
    {
        (_trial, _isClient, _stream) = (trial, isClient, new NetworkStream(socket, ownsSocket: true));
        _input = new BufferedStream(_stream);
    }

    public static string[] UpgradeHeaders { get; } =
        ["Connection: Upgrade", "Upgrade: websocket", "Sec-WebSocket-Version: 13", "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="];

    public async Task Write(Bytes bytes) => await _stream.WriteAsync(_trial.Vars.Fill(bytes).ToArray(), _trial.Token);

    public async Task<byte[]> Read(long count)
    {
        Require(count is >= 0 and <= LargestRead, $"The node announced {count} bytes.");
        var bytes = new byte[count];
        await _input.ReadExactlyAsync(bytes, _trial.Token);
        return bytes;
    }

    /// <summary>Waits for the node to hang up, whatever it sends first.</summary>
    public async Task IsClosed()
    {
        _trial.Note("socket: waits to be closed");
        try
        {
            await _input.CopyToAsync(Stream.Null, _trial.Token);
        }
        catch (IOException)
        {
            // A reset is a way to hang up.
        }
    }

    public async Task<HttpText> ReadHttp(bool hasBody = true)
    {
        var first = await ReadLine();
        List<string[]> lines = [];
        while (await ReadLine() is { Length: > 0 } line)
            lines.Add(line.Split(':', 2, StringSplitOptions.TrimEntries));
        var headers = lines.ToLookup(line => line[0], line => line[1], StringComparer.OrdinalIgnoreCase);
        List<byte> body = [];
        if (hasBody && headers["content-length"].FirstOrDefault() is { } length)
        {
            body.AddRange(await Read(long.Parse(length, CultureInfo.InvariantCulture)));
        }
        else if (hasBody && headers["transfer-encoding"].Contains("chunked"))
        {
            while (Convert.ToInt32(await ReadLine(), 16) is > 0 and var size)
                body.AddRange((await Read(size + 2))[..size]);
        }

        return new HttpText(_trial, this, first, headers, Bytes.Of([.. body]));
    }

    /// <summary>Answers an HTTP request, and hangs up.</summary>
    public async Task Answer(string status, string body = "", params string[] headers)
    {
        await Write(
            string.Join("\r\n", [$"HTTP/1.1 {status}", .. headers, "Connection: close", $"Content-Length: {body.Length}", "", body]));
        Dispose();
    }

    public Task AcceptUpgrade(HttpText request)
    {
        var proof = DigestUtilities.CalculateDigest(
            "SHA-1",
            Encoding.ASCII.GetBytes(request.Header("sec-websocket-key") + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"));
        return Write(
            $"HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Accept: {Convert.ToBase64String(proof)}\r\n\r\n"
        );
    }

    /// <summary>Sends up to 65,535 bytes. A client's mask is zero, which leaves the payload as it is.</summary>
    public Task Send(Frame kind, Bytes payload)
    {
        var (bytes, mask) = (_trial.Vars.Fill(payload).ToArray(), _isClient ? 0x80 : 0);
        byte[] length =
            bytes.Length < 126 ? [(byte)(mask | bytes.Length)] : [(byte)(mask | 126), (byte)(bytes.Length >> 8), (byte)bytes.Length];
        return Write(Bytes.Of([(byte)(0x80 | (int)kind), .. length, .. new byte[_isClient ? 4 : 0], .. bytes]));
    }

    /// <summary>
    /// Reads a whole message. Pings and pongs, which either side may send at any time, are passed over unless they are wanted.
    /// </summary>
    public async Task<(Frame Kind, byte[] Payload)> Receive(Frame wanted)
    {
        List<byte> message = [];
        for (Frame? kind = null; ;)
        {
            var head = await Read(2);
            var length = (head[1] & 127) switch
            {
                126 => BinaryPrimitives.ReadUInt16BigEndian(await Read(2)),
                127 => BinaryPrimitives.ReadInt64BigEndian(await Read(8)),
                var small => small,
            };
            var mask = head[1] > 127 ? await Read(4) : new byte[4];
            var (opcode, payload) = ((Frame)(head[0] & 15), await Read(length));
            if (opcode is Frame.Ping or Frame.Pong && opcode != wanted)
                continue;
            kind ??= opcode;
            message.AddRange(payload.Select((each, index) => (byte)(each ^ mask[index % 4])));
            if (head[0] > 127)
                return (kind.Value, [.. message]);
        }
    }

    public async Task Gets(Frame kind, Bytes payload)
    {
        _trial.Note($"socket: waits for {kind}");
        var message = await Receive(kind);
        Require(message.Kind == kind, $"The frame should be {kind}, but was {message.Kind}: {Variables.Show(Bytes.Of(message.Payload))}");
        _trial.Vars.Expect("The frame's payload", Bytes.Of(message.Payload), payload);
    }

    /// <summary>Waits for a WebSocket to end, with a close frame or without.</summary>
    public async Task Ends()
    {
        try
        {
            await Gets(Frame.Close, "…");
        }
        catch (IOException)
        {
            // It hung up.
        }

        Dispose();
    }

    public void Dispose() => _stream.Dispose();

    private async Task<string> ReadLine()
    {
        var line = new StringBuilder();
        while ((await Read(1))[0] is not (byte)'\n' and var next)
            line.Append((char)next);
        return line.ToString().TrimEnd('\r');
    }
}
