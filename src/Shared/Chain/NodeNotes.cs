using System.Buffers.Binary;
using System.Net;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>The five notes that describe a node on chain (HNS-3). One of the wrong length counts as missing.</summary>
/// <param name="Key">The public key in hex, without <c>0x</c>, or empty.</param>
/// <param name="Direct">The address and ports, if there is an address and at least one port.</param>
/// <param name="Routers">The hashes of the routers' names.</param>
internal sealed record NodeNotes(string Key, NodeRouting? Direct, IReadOnlyList<EthHash> Routers)
{
    private const int HashBytes = 32;

    public static string[] Labels { get; } = ["~net-key", "~ip", "~ws-port", "~tcp-port", "~routers"];

    /// <param name="notes">The data of each of <see cref="Labels"/>.</param>
    public static NodeNotes Read(IReadOnlyList<byte[]> notes)
    {
        var direct = new NodeRouting
        {
            Ip = notes[1].Length is 4 or 16 ? new IPAddress(notes[1]).ToString() : null,
            WebSocketPort = ReadPort(notes[2]),
            TcpPort = ReadPort(notes[3]),
        };
        return new(
            notes[0].Length == HashBytes ? Convert.ToHexStringLower(notes[0]) : "",
            direct is { Ip: null } or { WebSocketPort: null, TcpPort: null } ? null : direct,
            notes[4].Length % HashBytes == 0 ? [.. notes[4].Chunk(HashBytes).Select(hash => new EthHash(hash))] : []);
    }

    /// <summary>Gives the data of each of <see cref="Labels"/>, which is empty for those of the other kind of node.</summary>
    public byte[][] Write() =>
    [
        Convert.FromHexString(Key),
        Direct is null ? [] : IPAddress.Parse(Direct.Ip!).GetAddressBytes(),
        Direct is null ? [] : WritePort(Direct.WebSocketPort),
        Direct is null ? [] : WritePort(Direct.TcpPort),
        [.. Routers.SelectMany(hash => hash.ToArray())],
    ];

    private static int? ReadPort(byte[] note) => note.Length == 2 && BinaryPrimitives.ReadUInt16BigEndian(note) is > 0 and var port
        ? port
        : null;

    private static byte[] WritePort(int? port) => [(byte)((port ?? 0) >> 8), (byte)(port ?? 0)];
}
