using System.Buffers;
using System.Security.Cryptography;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace ProcessLib.ReferenceHost;

/// <summary>A node's Ed25519 key (NID-1).</summary>
internal sealed class NetworkingKey
{
    public const string FileName = "networking.key";
    public const int KeyBytes = 32;

    private const int SignatureBytes = 64;

    private readonly byte[] _seed;
    private readonly byte[] _public = new byte[KeyBytes];

    public NetworkingKey(byte[] seed)
    {
        _seed = seed;
        Ed25519.GeneratePublicKey(seed, _public);
        PublicKey = "0x" + Convert.ToHexStringLower(_public);
    }

    public string PublicKey { get; }

    /// <summary>Reads the key in a home, or makes one there. A damaged one is not replaced, as other nodes know this one by it.</summary>
    public static NetworkingKey Load(string home)
    {
        var path = Path.Combine(home, FileName);
        try
        {
            if (!File.Exists(path))
                PrivateFile.Replace(path, RandomNumberGenerator.GetBytes(KeyBytes));
            return File.ReadAllBytes(path) is { Length: KeyBytes } seed
                ? new NetworkingKey(seed)
                : throw new IOException($"It is not {KeyBytes} bytes long.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException(
                $"Cannot use the key {path}: {e.Message} Restore it, or delete it to give the node a new identity.",
                e);
        }
    }

    /// <summary>False also for a key or a signature of the wrong shape.</summary>
    public static bool Verify(string publicKey, byte[] data, byte[] signature)
    {
        var hex = publicKey.AsSpan(publicKey.StartsWith("0x", StringComparison.Ordinal) ? 2 : 0);
        var key = new byte[KeyBytes];
        return signature.Length == SignatureBytes
            && hex.Length == 2 * KeyBytes
            && Convert.FromHexString(hex, key, out _, out _) == OperationStatus.Done
            && Ed25519.Verify(signature, 0, key, 0, data, 0, data.Length);
    }

    public byte[] Sign(byte[] data)
    {
        var signature = new byte[SignatureBytes];
        Ed25519.Sign(_seed, 0, _public, 0, data, 0, data.Length, signature, 0);
        return signature;
    }
}
