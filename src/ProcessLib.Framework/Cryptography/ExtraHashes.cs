using Org.BouncyCastle.Crypto.Digests;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Brings in MD5 and SHA-3 at each place where a program can come by their names.</summary>
internal static class ExtraHashes
{
    [Enables(Types.Net + "MD5", "*")]
    [Enables(Types.Net + "HMACMD5", "*")]
    [Enables(Types.Net + "MD5CryptoServiceProvider", "*")]
    [Enables(Types.Net + "HashAlgorithmName", "get_MD5")]
    public static void AddMd5()
    {
        if (!Hashes.Has("MD5"))
            Hashes.Register("MD5", () => new BouncyHash(new MD5Digest()), 64, 16);
    }

    [Enables(Types.Net + "SHA3_256", "*")]
    [Enables(Types.Net + "SHA3_384", "*")]
    [Enables(Types.Net + "SHA3_512", "*")]
    [Enables(Types.Net + "HMACSHA3_256", "*")]
    [Enables(Types.Net + "HMACSHA3_384", "*")]
    [Enables(Types.Net + "HMACSHA3_512", "*")]
    [Enables(Types.Net + "HashAlgorithmName", "get_SHA3_256")]
    [Enables(Types.Net + "HashAlgorithmName", "get_SHA3_384")]
    [Enables(Types.Net + "HashAlgorithmName", "get_SHA3_512")]
    public static void AddSha3()
    {
        if (Hashes.Has("SHA3-256"))
            return;
        Hashes.Register("SHA3-256", () => new BouncyHash(new Sha3Digest(256)), 136, 32);
        Hashes.Register("SHA3-384", () => new BouncyHash(new Sha3Digest(384)), 104, 48);
        Hashes.Register("SHA3-512", () => new BouncyHash(new Sha3Digest(512)), 72, 64);
    }

    // These take a name that is known only when the program runs.
    [Enables(Types.Net + "HashAlgorithmName", ".ctor")]
    [Enables(Types.Net + "HashAlgorithmName", "FromOid")]
    [Enables(Types.Net + "HashAlgorithmName", "TryFromOid")]
    public static void AddAll()
    {
        AddMd5();
        AddSha3();
    }
}
