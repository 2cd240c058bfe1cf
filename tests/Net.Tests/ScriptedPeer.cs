using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Cryptography;

namespace ProcessLib.Tests;

/// <summary>A peer that says what a test tells it to. It frames by itself, so that it also checks the host's framing.</summary>
internal sealed class ScriptedPeer(string name) : IDisposable
{
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromSeconds(60));
    private readonly List<IDisposable> _owned = [];
    private NetworkStream? _tcp;
    private ClientWebSocket? _webSocket;
    private TcpListener? _listener;
    private (CipherState Send, CipherState Receive) _ciphers;

    public NetworkingKey Key { get; init; } = new(RandomNumberGenerator.GetBytes(32));

    public Address Address => Address.Parse($"{name}@peer:scripted:test.os");

    public NodeIdentity Identity =>
        new(name, Key.PublicKey, new() { Ip = "127.0.0.1", TcpPort = (_listener?.LocalEndpoint as IPEndPoint)?.Port });

    /// <summary>Changes what it says of itself in the handshake.</summary>
    public Func<byte[], byte[]> Tamper { get; init; } = payload => payload;

    public static byte[] Encode(Envelope envelope)
    {
        var writer = new PackWriter();
        EnvelopeCodec.Write(writer, envelope, capability => capability.Signature ?? []);
        return writer.ToArray();
    }

    public Envelope Request(Address target, string body) =>
        new(7, Address, target, IsRequest: true, System.Text.Encoding.UTF8.GetBytes(body));

    public ScriptedPeer Listen()
    {
        _owned.Add(_listener = new TcpListener(IPAddress.Loopback, 0));
        _listener.Start();
        return this;
    }

    /// <summary>Connects, and says nothing yet.</summary>
    public async Task OpenAsync(TestNode node)
    {
        var routing = node.Node.Identity.Routing;
        if (routing.TcpPort is { } port)
        {
            var client = new TcpClient { NoDelay = true };
            _owned.Add(client);
            await client.ConnectAsync(IPAddress.Loopback, port, _patience.Token);
            _tcp = client.GetStream();
            return;
        }

        _owned.Add(_webSocket = new ClientWebSocket { Options = { Proxy = null } });
        await _webSocket.ConnectAsync(new Uri($"ws://127.0.0.1:{routing.WebSocketPort}"), _patience.Token);
    }

    public async Task DialAsync(TestNode node)
    {
        await OpenAsync(node);
        await ShakeAsync(node);
    }

    /// <summary>Speaks first, on a connection that leads to the node.</summary>
    public async Task ShakeAsync(TestNode node)
    {
        using var noise = new NoiseHandshake(isInitiator: true);
        await WriteFrameAsync(noise.Write([]));
        var theirs = HandshakePayload.Read(noise.Read(await ReadFrameAsync()));
        Assert.That(NetworkingKey.Verify(node.Node.Identity.NetworkingKey, noise.RemoteStatic, theirs.Signature));
        await WriteFrameAsync(noise.Write(Introduction(noise)));
        Split(noise);
    }

    /// <summary>Takes a connection, and says nothing yet.</summary>
    public async Task TakeAsync()
    {
        var client = await _listener!.AcceptTcpClientAsync(_patience.Token);
        _owned.Add(client);
        _tcp = client.GetStream();
    }

    public async Task AnswerAsync()
    {
        using var noise = new NoiseHandshake(isInitiator: false);
        noise.Read(await ReadFrameAsync());
        await WriteFrameAsync(noise.Write(Introduction(noise)));
        noise.Read(await ReadFrameAsync());
        Split(noise);
    }

    public Task SendAsync(Envelope envelope) => SendAsync(Encode(envelope));

    public async Task SendAsync(byte[] message, uint? claimedLength = null)
    {
        var length = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(length, claimedLength ?? (uint)message.Length);
        if (_tcp is not null)
            await WriteRawAsync(length);
        else
            message = [.. length, .. message];
        foreach (var chunk in message.Chunk(65_519))
        {
            var cipher = new byte[chunk.Length + 16];
            _ciphers.Send.Encrypt(chunk, cipher);
            await WriteFrameAsync(cipher);
        }
    }

    public async Task<Envelope> ReceiveAsync()
    {
        List<byte> message = [.. _tcp is null ? await ReadChunkAsync() : await ReadRawAsync(4)];
        var length = BinaryPrimitives.ReadInt32BigEndian([.. message.Take(4)]);
        while (message.Count < 4 + length)
            message.AddRange(await ReadChunkAsync());
        return EnvelopeCodec.Read(message.ToArray().AsSpan(4));
    }

    public async Task WriteFrameAsync(byte[] frame, WebSocketMessageType type = WebSocketMessageType.Binary)
    {
        if (_tcp is not null)
            await WriteRawAsync([(byte)(frame.Length >> 8), (byte)frame.Length, .. frame]);
        else
            await _webSocket!.SendAsync(frame, type, endOfMessage: true, _patience.Token);
    }

    public async Task WriteRawAsync(byte[] bytes) => await _tcp!.WriteAsync(bytes, _patience.Token);

    /// <summary>Fails unless the next thing that the node does is to hang up.</summary>
    public void AssertHungUp() => Assert.That(ReadFrameAsync, Throws.InstanceOf<IOException>().Or.InstanceOf<WebSocketException>());

    /// <summary>Sends no more, but stays connected until the node hangs up.</summary>
    public void EndOutput() => _tcp!.Socket.Shutdown(SocketShutdown.Send);

    public void Dispose()
    {
        _owned.ForEach(owned => owned.Dispose());
        _patience.Dispose();
    }

    private byte[] Introduction(NoiseHandshake noise) => Tamper(new HandshakePayload(name, Key.Sign(noise.LocalStatic)).ToBytes());

    private void Split(NoiseHandshake noise)
    {
        _ciphers = noise.Split();
        _owned.AddRange([_ciphers.Send, _ciphers.Receive]);
    }

    private async Task<byte[]> ReadChunkAsync()
    {
        var cipher = await ReadFrameAsync();
        var plain = new byte[cipher.Length - 16];
        _ciphers.Receive.Decrypt(cipher, plain);
        return plain;
    }

    private async Task<byte[]> ReadFrameAsync()
    {
        if (_tcp is not null)
            return await ReadRawAsync(BinaryPrimitives.ReadUInt16BigEndian(await ReadRawAsync(2)));
        var (buffer, length) = (new byte[65_536], 0);
        while (true)
        {
            var part = await _webSocket!.ReceiveAsync(buffer.AsMemory(length), _patience.Token);
            length += part.Count;
            if (part.EndOfMessage)
                return buffer[..length];
        }
    }

    private async Task<byte[]> ReadRawAsync(int count)
    {
        var bytes = new byte[count];
        await _tcp!.ReadExactlyAsync(bytes, _patience.Token);
        return bytes;
    }
}
