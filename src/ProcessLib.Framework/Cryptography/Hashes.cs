using System.Security.Cryptography;

namespace ProcessLib.Framework.Cryptography;

/// <summary>
/// Adds to the hashes that the framework finds by name. All of them pass through here, so this names no other algorithm:
/// <see cref="ExtraHashes"/> registers one when the program first mentions it.
/// </summary>
internal static class Hashes
{
    private static readonly Dictionary<string, Extra> Extras = [];

    public static bool Has(string name) => Extras.ContainsKey(name);

    public static void Register(string name, Func<object> create, int blockSize, int size) => Extras[name] = new(create, blockSize, size);

    [Replaces(Types.Net + "HashProviderDispenser", "CreateHashProvider")]
    public static object CreateHash(string name) => Extras.TryGetValue(name, out var hash) ? hash.Create() : NewSha(name);

    [Replaces(Types.Net + "HashProviderDispenser", "CreateMacProvider")]
    public static object CreateHmac(string name, ReadOnlySpan<byte> key)
    {
        if (!Extras.TryGetValue(name, out var hash))
            return NewShaHmac(name, key);
        var shortKey = key.Length > hash.BlockSize ? new byte[hash.Size] : key.ToArray();
        if (key.Length > hash.BlockSize)
            HashData(name, key, shortKey);
        return NewHmac(hash.Create(), hash.Create(), shortKey, hash.BlockSize, hash.Size, started: false);
    }

    [Replaces(Types.Net + "CryptographicOperations", "CheckHashAndGetLength")]
    public static int SizeOf(HashAlgorithmName hashAlgorithm)
    {
        ArgumentException.ThrowIfNullOrEmpty(hashAlgorithm.Name, nameof(hashAlgorithm));
        return hashAlgorithm.Name switch
        {
            "MD5" => 16,
            "SHA1" => 20,
            "SHA256" or "SHA3-256" => 32,
            "SHA384" or "SHA3-384" => 48,
            "SHA512" or "SHA3-512" => 64,
            var other => throw new CryptographicException($"'{other}' is not a known hash algorithm."),
        };
    }

    [Replaces("Internal.Cryptography.Helpers", "get_HasMD5")]
    [Replaces(Types.Net + "SHA3_256", "get_IsSupported")]
    [Replaces(Types.Net + "SHA3_384", "get_IsSupported")]
    [Replaces(Types.Net + "SHA3_512", "get_IsSupported")]
    [Replaces(Types.Net + "HMACSHA3_256", "get_IsSupported")]
    [Replaces(Types.Net + "HMACSHA3_384", "get_IsSupported")]
    [Replaces(Types.Net + "HMACSHA3_512", "get_IsSupported")]
    public static bool IsSupported() => true;

    [Calls(Types.Net + "HashProviderDispenser/OneShotHashProvider", "HashData")]
    private static extern int HashData(string name, ReadOnlySpan<byte> source, Span<byte> destination);

    [Calls(Types.Net + "SHAManagedHashProvider", ".ctor")]
    private static extern object NewSha(string name);

    [Calls(Types.Net + "HMACManagedHashProvider", ".ctor")]
    private static extern object NewShaHmac(string name, ReadOnlySpan<byte> key);

    [Calls(Types.Net + "HMACManagedHashProvider", ".ctor")]
    private static extern object NewHmac(object inner, object outer, byte[] key, int blockSize, int size, bool started);

    private sealed class Extra(Func<object> create, int blockSize, int size)
    {
        public Func<object> Create => create;

        public int BlockSize => blockSize;

        public int Size => size;
    }
}
