using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Crypto.Digests;

namespace Interchange;

/// <summary>Signs and encrypts text with the framework's classes. Bytes travel as hex.</summary>
internal static class Messages
{
    public static string Sign(string scheme, string pem, string text) => Convert.ToHexString(Keys.Load(pem) switch
    {
        RSA rsa => rsa.SignData(Bytes(text), HashAlgorithmName.SHA384, SignaturePadding(scheme)),
        var key => ((ECDsa)key).SignData(Bytes(text), HashAlgorithmName.SHA384, Enum.Parse<DSASignatureFormat>(scheme)),
    });

    public static bool Verify(string scheme, string pem, string text, string hex) => (Keys.Load(pem), Convert.FromHexString(hex)) switch
    {
        (RSA rsa, var signature) => rsa.VerifyData(Bytes(text), signature, HashAlgorithmName.SHA384, SignaturePadding(scheme)),
        var (key, signature) =>
            ((ECDsa)key).VerifyData(Bytes(text), signature, HashAlgorithmName.SHA384, Enum.Parse<DSASignatureFormat>(scheme)),
    };

    public static string Encrypt(string scheme, string key, string text)
    {
        if (scheme is not ("CBC" or "GCM"))
            return Convert.ToHexString(((RSA)Keys.Load(key)).Encrypt(Bytes(text), EncryptionPadding(scheme)));
        using var aes = Aes.Create();
        aes.Key = Convert.FromHexString(key);
        if (scheme == "CBC")
            return Convert.ToHexString([.. aes.IV, .. aes.EncryptCbc(Bytes(text), aes.IV)]);
        var (nonce, tag, secret) = (RandomNumberGenerator.GetBytes(12), new byte[16], Bytes(text));
        new AesGcm(aes.Key, tag.Length).Encrypt(nonce, secret, secret, tag);
        return Convert.ToHexString([.. nonce, .. tag, .. secret]);
    }

    public static string Decrypt(string scheme, string key, string hex)
    {
        var bytes = Convert.FromHexString(hex);
        if (scheme is not ("CBC" or "GCM"))
            return Encoding.UTF8.GetString(((RSA)Keys.Load(key)).Decrypt(bytes, EncryptionPadding(scheme)));
        using var aes = Aes.Create();
        aes.Key = Convert.FromHexString(key);
        if (scheme == "CBC")
            return Encoding.UTF8.GetString(aes.DecryptCbc(bytes[16..], bytes[..16]));
        var text = bytes[28..];
        new AesGcm(aes.Key, 16).Decrypt(bytes[..12], text, bytes[12..28], text);
        return Encoding.UTF8.GetString(text);
    }

    public static string Ripemd(string text)
    {
        var (digest, hash) = (new RipeMD160Digest(), new byte[20]);
        digest.BlockUpdate(Bytes(text));
        digest.DoFinal(hash);
        return Convert.ToHexStringLower(hash);
    }

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static RSASignaturePadding SignaturePadding(string scheme) =>
        scheme == "PSS" ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1;

    private static RSAEncryptionPadding EncryptionPadding(string scheme) =>
        scheme == "PKCS1" ? RSAEncryptionPadding.Pkcs1 : RSAEncryptionPadding.CreateOaep(new HashAlgorithmName(scheme));
}
