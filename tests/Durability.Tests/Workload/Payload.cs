using System.Security.Cryptography;

namespace ProcessLib.Durability.Tests;

/// <summary>The bytes of each version of a store. The homes in <c>fixtures</c> hold them, so they must never change.</summary>
internal static class Payload
{
    /// <summary>Version 1 is a few bytes long, version 2 a few pages, and later ones up to 150 kB.</summary>
    public static byte[] Of(int version)
    {
        var bytes = new byte[16 + (7919L * (version - 1) * (version - 1) % 150_000)];
        for (var i = 0; i < bytes.Length; i++)
            bytes[i] = (byte)('a' + ((version + i + (i / 1000)) % 26));
        return bytes;
    }

    public static string Digest(int version) => Digest(version > 0 ? Of(version) : null);

    public static string Digest(byte[]? bytes) =>
        bytes is null ? "nothing" : $"{bytes.Length}#{Convert.ToHexString(SHA256.HashData(bytes), 0, 6)}";
}
