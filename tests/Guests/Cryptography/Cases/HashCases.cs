using System.Security.Cryptography;
using static Cryptography.Samples;

namespace Cryptography;

public static class HashCases
{
    private static readonly string[] Names = ["MD5", "SHA1", "SHA256", "SHA384", "SHA512", "SHA3-256", "SHA3-384", "SHA3-512"];

    [Gives("d41d8cd98f00b204e9800998ecf8427e | 900150983cd24fb0d6963f7d28e17f72 | f96b697d7cb7938d525a2f31aaf161d0")]
    public static string Md5_of_RFC_1321() =>
        Show(MD5.HashData([]), MD5.Create().ComputeHash("abc"u8.ToArray()), MD5.HashData(new MemoryStream("message digest"u8.ToArray())));

    [Gives("750c783e6ab0b503eaa86e310a5db738 | 6b1ab7fe4bd7bf8f0b62e6ce61b9d0cd")]
    public static string Hmac_md5_of_RFC_2202() => Show(
        HMACMD5.HashData("Jefe"u8, "what do ya want for nothing?"u8),
        new HMACMD5([.. Enumerable.Repeat((byte)0xaa, 80)])
            .ComputeHash("Test Using Larger Than Block-Size Key - Hash Key First"u8.ToArray()));

    [Gives("True | 3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532")]
    public static string Sha3_of_FIPS_202() => Show(SHA3_256.IsSupported, SHA3_256.HashData("abc"u8));

    public static async Task<string> Streams() => Show(
        await MD5.HashDataAsync(new MemoryStream(Count(10_000))),
        await HMACMD5.HashDataAsync(Count(3), new MemoryStream(Count(10_000))),
        new MD5CryptoServiceProvider().ComputeHash(new MemoryStream(Count(5_000))),
        await SHA3_512.HashDataAsync(new MemoryStream(Count(1_000))));

    public static string In_steps_and_cloned() => Show(Names.Select(name => new HashAlgorithmName(name)).SelectMany(name =>
        new[] { IncrementalHash.CreateHash(name), IncrementalHash.CreateHMAC(name, Count(5)), IncrementalHash.CreateHMAC(name, Count(200)) }
            .Select(hash =>
            {
                hash.AppendData(Count(70));
                var (soFar, clone) = (hash.GetCurrentHash(), hash.Clone());
                hash.AppendData(Count(3));
                return Digest([.. soFar, .. hash.GetHashAndReset(), .. clone.GetHashAndReset(), .. hash.GetHashAndReset()]);
            })));

    public static string Derived_keys() => Show(Names.Append("MD4").Select(name => new HashAlgorithmName(name)).Select(name => (
        Try(() => CryptographicOperations.HmacData(name, Count(4), Count(9))),
        Try(() => HKDF.DeriveKey(name, Count(9), 20, Count(2), Count(3))),
        Try(() => Rfc2898DeriveBytes.Pbkdf2("secret", Count(8), 3, name, 20)),
        Try(() => new Rfc2898DeriveBytes("secret", Count(8), 3, name).GetBytes(5)))));

    public static string Old_derivation() => Show(new PasswordDeriveBytes("secret", Count(8), "MD5", 4).GetBytes(16));

    public static string By_name() => Show(
        new[] { "MD5", "md5", "SHA", "sha-256", "HMACMD5", typeof(HMACSHA256).FullName!, "AES", "Rijndael", "3DES", "RSA", "none" }
            .Select(name => CryptoConfig.CreateFromName(name)?.GetType().Name),
        HashAlgorithm.Create("MD5")!.ComputeHash([1]),
        ((HMAC)CryptoConfig.CreateFromName("HMACMD5", Count(4))!).ComputeHash([1]),
        CryptoConfig.CreateFromName("MD5", 1, 2),
        Activator.CreateInstance<HMACMD5>().HashSize,
        new[] { "MD5", "sha256", "System.Security.Cryptography.SHA1Managed", "RSA", "none" }.Select(CryptoConfig.MapNameToOID));
}
