using System.Buffers.Binary;

namespace ProcessLib.Conformance;

/// <summary>What the far node says in its handshake. The defaults are right.</summary>
internal sealed record Greeting(int Version = 1, string Name = "<far>", bool IsForged = false);

/// <summary>A connection between the node and the <see cref="FarNode"/>. It checks the node's handshake and framing as it goes.</summary>
internal sealed class PeerLink(Trial trial, FarNode far, Link link, bool isWebSocket)
{
    private const int ChunkLength = 65519;

    private readonly Noise _noise = new();
    private NoiseCipher _sending = null!;
    private NoiseCipher _receiving = null!;

    public Link Link { get; } = link;

    public byte[] NodeStaticKey => _noise.TheirStaticKey;

    /// <summary>The lengths of the ciphertexts that the latest envelope came in.</summary>
    public List<int> Chunks { get; } = [];

    public async Task Initiate(Greeting greeting)
    {
        await WriteFrame(_noise.WriteFirst());
        CheckGreeting(_noise.ReadSecond(await ReadFrame()));
        await WriteFrame(_noise.WriteThird(PayloadOf(greeting)));
        (_sending, _receiving) = _noise.Split();
    }

    public async Task Respond(Greeting greeting)
    {
        var first = await ReadFrame();
        Require(first.Length == 32, $"The first message of the handshake should have 32 bytes, but had {first.Length}.");
        _noise.ReadFirst(first);
        await WriteFrame(_noise.WriteSecond(PayloadOf(greeting)));
        if (greeting.IsForged)
            return;
        CheckGreeting(_noise.ReadThird(await ReadFrame()));
        (_receiving, _sending) = _noise.Split();
    }

    /// <summary>Sends an envelope, written in the notation of <see cref="Variables.Packed"/>.</summary>
    public async Task Send(string notation)
    {
        var envelope = trial.Vars.Packed(notation).ToArray();
        trial.Note($"far: sends {Variables.Show(Bytes.Of(envelope))}");
        var length = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(length, envelope.Length);
        if (!isWebSocket)
            await Link.Write(Bytes.Of(length));
        foreach (var chunk in (isWebSocket ? [.. length, .. envelope] : envelope).Chunk(ChunkLength))
            await WriteFrame(_sending.Apply(encrypts: true, chunk));
    }

    /// <summary>Sends a request from <c>&lt;far&gt;@p:q:r</c> that expects no response.</summary>
    public Task Tell(string target, string body, string capabilities = "90") =>
        Send($"96 01 '<far>@p:q:r' '{target}' c0 81 'Request' 95 c2 c0 {FarNode.Integers(trial.Vars.Fill((Bytes)body).ToArray())} c0 {capabilities} c0");

    public async Task Gets(string notation)
    {
        trial.Note("far: waits for an envelope");
        Chunks.Clear();
        List<byte> plain = [.. isWebSocket ? await ReadChunk() : await Link.Read(4)];
        var length = BinaryPrimitives.ReadInt32BigEndian([.. plain[..4]]);
        while (plain.Count - 4 < length)
            plain.AddRange(await ReadChunk());
        Require(plain.Count - 4 == length, $"An envelope of {length} bytes came in chunks of {plain.Count - 4}.");
        trial.Vars.Expect("The envelope", Bytes.Of([.. plain[4..]]), trial.Vars.Packed(notation));
    }

    public Task IsClosed() => isWebSocket ? Link.Ends() : Link.IsClosed();

    /// <summary>Sends bytes as one frame, unencrypted.</summary>
    public Task WriteFrame(byte[] bytes) =>
        isWebSocket
            ? Link.Send(Frame.Binary, Bytes.Of(bytes))
            : Link.Write(Bytes.Of([(byte)(bytes.Length >> 8), (byte)bytes.Length, .. bytes]));

    private async Task<byte[]> ReadFrame()
    {
        if (!isWebSocket)
            return await Link.Read(BinaryPrimitives.ReadUInt16BigEndian(await Link.Read(2)));
        var (kind, payload) = await Link.Receive(Frame.Binary);
        Require(kind == Frame.Binary, $"A frame from the node should be Binary, but was {kind}.");
        return payload;
    }

    private async Task<byte[]> ReadChunk()
    {
        var chunk = await ReadFrame();
        Chunks.Add(chunk.Length);
        return _receiving.Apply(encrypts: false, chunk);
    }

    private byte[] PayloadOf(Greeting greeting) => trial.Vars.Packed(
        $"94 {greeting.Version:x2} '{greeting.Name}' {FarNode.Integers(far.Sign(greeting.IsForged ? new byte[32] : _noise.StaticKey))} c2")
    .ToArray();

    private void CheckGreeting(byte[] payload)
    {
        trial.Vars.Expect("The handshake's payload", Bytes.Of(payload), trial.Vars.Packed("94 01 '<node>' dc0040 <?proof> c2"));
        far.RequireNodeSigned(_noise.TheirStaticKey, FarNode.FromIntegers(trial.Vars["proof"]));
    }
}
