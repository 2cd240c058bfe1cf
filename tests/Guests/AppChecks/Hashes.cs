using System.Security.Cryptography;

namespace AppChecks;

public static class Hashes
{
    /// <summary>Uses the cryptography that the build checks recommend.</summary>
    public static string[] Of(byte[] data) => Array.ConvertAll(
        [
#pragma warning disable CA5350 // It is here to be seen to work.
            SHA1.HashData(data),
            HMACSHA1.HashData(data, data),
#pragma warning restore CA5350
            SHA256.HashData(data),
            SHA512.HashData(data),
            HMACSHA384.HashData(data, data),
            HKDF.DeriveKey(HashAlgorithmName.SHA256, data, 16),
            Rfc2898DeriveBytes.Pbkdf2(data, data, 2, HashAlgorithmName.SHA256, 16),
        ],
        (byte[] hash) => Convert.ToHexString(hash));
}
