using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace ProcessLib.Conformance;

/// <summary>The suite as the node <c>&lt;far&gt;</c>, so that a case can see and write every byte of the peer protocol.</summary>
internal sealed partial class FarNode
{
    private readonly Trial _trial;
    private readonly byte[] _secret = RandomNumberGenerator.GetBytes(32);
    private readonly string _identity;
    private readonly byte[] _nodeKey;

    private FarNode(Trial trial, string identity)
    {
        (_trial, _identity) = (trial, identity);
        _nodeKey = Convert.FromHexString(KeyDigits().Match(identity).Value);
        var key = new byte[32];
        Ed25519.GeneratePublicKey(_secret, key);
        trial.Vars["farKey"] = Convert.ToHexStringLower(key);
        (Tcp, WebSocket) = (trial.Listen("tcp"), trial.Listen("ws"));
    }

    public Listener Tcp { get; }

    public Listener WebSocket { get; }

    /// <summary>Puts itself in the node's directory with the ports named, of <c>tcp</c> and <c>ws</c>.</summary>
    public static async Task<FarNode> Join(Trial trial, string transports = "tcp")
    {
        var own = await trial.RootOf().Ask(NetId, trial.Vars.Packed("81 'GetPeer' '<node>'"), trial.Vars.Packed("81 'Peer' 93 '<node>' …"));
        var far = new FarNode(trial, own.Body!.Raw);
        var ports = transports.Split(' ').Select(name => $"'{name}' cd {(name == "tcp" ? far.Tcp : far.WebSocket).Port:x4}").ToList();
        await far.Announce($"91 '127.0.0.1' 8{ports.Count} {string.Join(' ', ports)} 90");
        return far;
    }

    /// <summary>Bytes as the wire has them, an array of integers, in the notation of <see cref="Variables.Packed"/>.</summary>
    public static string Integers(byte[] bytes) =>
        (bytes.Length < 16 ? $"9{bytes.Length:x} " : bytes.Length <= ushort.MaxValue ? $"dc{bytes.Length:x4} " : $"dd{bytes.Length:x8} ")
        + string.Concat(bytes.Select(each => each < 128 ? $"{each:x2}" : $"cc{each:x2}"));

    /// <summary>Reads the items of an array of integers, which a pattern has kept.</summary>
    public static byte[] FromIntegers(string raw)
    {
        List<byte> bytes = [];
        for (var i = 0; i < raw.Length; i++)
            bytes.Add((byte)(raw[i] == 0xcc ? raw[++i] : raw[i]));
        return [.. bytes];
    }

    /// <summary>Replaces its entry, given the entry's ips, ports and routers.</summary>
    public Task Announce(string routing) => _trial.RootOf().Run(
        SendStep(NetId, _trial.Vars.Packed($"81 'HnsUpdate' 95 '<far>' '<farKey>' {routing}")),
        CallStep(NetId, _trial.Vars.Packed("81 'GetPeer' '<far>'")));

    public byte[] Sign(byte[] data)
    {
        var signature = new byte[64];
        Ed25519.Sign(_secret, 0, data, 0, data.Length, signature, 0);
        return signature;
    }

    public void RequireNodeSigned(byte[] data, byte[] signature) => Require(
        signature.Length == 64 && Ed25519.Verify(signature, 0, _nodeKey, 0, data, 0, data.Length),
        "The signature is not that of the node's networking key.");

    /// <summary>Takes the node's connection, and answers its handshake.</summary>
    public async Task<PeerLink> Accept(bool isWebSocket = false, Greeting? greeting = null)
    {
        _trial.Note("far: waits to be dialled");
        var link = new PeerLink(_trial, this, isWebSocket ? (await WebSocket.GetsSocket()).Link : await Tcp.Accept(), isWebSocket);
        await link.Respond(greeting ?? new());
        return link;
    }

    /// <summary>Connects to a port that the node publishes, without a handshake.</summary>
    public async Task<PeerLink> Connect()
    {
        var (tcp, ws) = (PortOf("tcp"), PortOf("ws"));
        var link = await _trial.Connect("127.0.0.1", tcp ?? ws ?? throw Trial.Skip("It needs a node that listens for peers."));
        if (tcp is null)
        {
            await link.Write($"GET / HTTP/1.1\r\nHost: 127.0.0.1:{ws}\r\n{string.Join("\r\n", Link.UpgradeHeaders)}\r\n\r\n");
            await link.ReadHttp().Is(101);
        }

        return new PeerLink(_trial, this, link, isWebSocket: tcp is null);
    }

    public async Task<PeerLink> Dial(Greeting? greeting = null)
    {
        var link = await Connect();
        await link.Initiate(greeting ?? new());
        return link;
    }

    [GeneratedRegex("[0-9a-fA-F]{64}")]
    private static partial Regex KeyDigits();

    private int? PortOf(string transport) =>
        _identity.Split(_trial.Vars.Packed($"'{transport}' cd").Raw) is [_, [var high, var low, ..]] ? (high << 8) | low : null;
}
