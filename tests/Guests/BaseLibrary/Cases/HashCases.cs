using System.Formats.Asn1;
using System.Security.Claims;
using System.Security.Cryptography;

namespace BaseLibrary;

public static class HashCases
{
    private static readonly byte[] Data = [.. Enumerable.Range(0, 300).Select(i => (byte)i)];

    public static string Sha() => Show(SHA1.HashData(Data), SHA256.HashData(Data), SHA384.HashData(Data), SHA512.HashData(Data));

    public static string Hmac() => Show(HMACSHA256.HashData(Data, Data), new HMACSHA512(Data[..9]).ComputeHash(new MemoryStream(Data)));

    public static string Incremental()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Data);
        var first = hash.GetCurrentHash();
        hash.AppendData(Data);
        return Show(first, hash.GetHashAndReset());
    }

    public static string Cloned_midway()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Data);
        using var clone = hash.Clone();
        return Show(clone.GetHashAndReset());
    }

    public static string Key_derivation() => Show(
        Rfc2898DeriveBytes.Pbkdf2("password", Data, 50, HashAlgorithmName.SHA256, 20), HKDF.DeriveKey(HashAlgorithmName.SHA256, Data, 20));

    public static string Through_a_stream() =>
        new StreamReader(new CryptoStream(new MemoryStream(Data[..10]), new ToBase64Transform(), CryptoStreamMode.Read)).ReadToEnd();

    public static string Asn1_and_pem()
    {
        var writer = new AsnWriter(AsnEncodingRules.DER);
        writer.WriteObjectIdentifier("1.2.840.113549");
        return PemEncoding.WriteString("THING", writer.Encode());
    }

    public static string Claims() =>
        Show(new ClaimsPrincipal(new ClaimsIdentity([new(ClaimTypes.Role, "admin")], "test")).IsInRole("admin"));

    public static string Guids() => Show(new Guid(Data[..16]), Guid.CreateVersion7(DateTimeOffset.UnixEpoch.AddDays(1)).ToString()[..15]);
}
