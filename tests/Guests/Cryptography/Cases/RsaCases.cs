using System.Security.Cryptography;
using System.Text;
using static Cryptography.Samples;

namespace Cryptography;

public static class RsaCases
{
    private static readonly HashAlgorithmName Sha256 = HashAlgorithmName.SHA256;
    private static readonly RSASignaturePadding Pkcs1 = RSASignaturePadding.Pkcs1;

    public static string Signatures() => Show(
        new[] { HashAlgorithmName.MD5, Sha256, HashAlgorithmName.SHA512, HashAlgorithmName.SHA3_256 }
            .Select(name => Digest(Rsa().SignData(Count(9), name, Pkcs1))));

    public static string Formats()
    {
        using var rsa = Rsa();
        using var fromXml = RSA.Create();
        fromXml.FromXmlString(rsa.ToXmlString(includePrivateParameters: true));
        return Show(
            rsa.KeySize,
            rsa.SignatureAlgorithm,
            rsa.LegalKeySizes.Select(sizes => (sizes.MinSize, sizes.MaxSize, sizes.SkipSize)),
            rsa.ExportSubjectPublicKeyInfoPem(),
            Digest(rsa.ExportPkcs8PrivateKey()),
            Digest(fromXml.ExportRSAPrivateKey()),
            Digest(Encoding.ASCII.GetBytes(rsa.ToXmlString(includePrivateParameters: true))));
    }

    public static string Bad_signatures_are_false()
    {
        using var rsa = Rsa();
        var good = rsa.SignData(Count(9), Sha256, Pkcs1);
        byte[] tooLarge = [.. good.Select(_ => (byte)255)];
        byte[][] signatures = [good, [.. good[..^1], (byte)~good[^1]], good[1..], [0, .. good], [], new byte[256], tooLarge];
        return Show(
            signatures.Select(signature => rsa.VerifyData(Count(9), signature, Sha256, Pkcs1)),
            signatures.Select(signature => rsa.VerifyData(Count(9), signature, Sha256, RSASignaturePadding.Pss)),
            rsa.VerifyData(Count(8), good, Sha256, Pkcs1),
            rsa.VerifyHash(Count(5), good, Sha256, Pkcs1));
    }

    public static string Errors()
    {
        using var rsa = Rsa();
        var key = rsa.ExportParameters(includePrivateParameters: true);
        var (onlyPublic, disposed) = (RSA.Create(rsa.ExportParameters(includePrivateParameters: false)), Rsa());
        disposed.Dispose();
        return Show(
            Try(() => onlyPublic.SignData(Count(1), Sha256, Pkcs1)),
            Try(() => onlyPublic.ExportParameters(includePrivateParameters: true)),
            Try(() => onlyPublic.Decrypt(Count(256), RSAEncryptionPadding.Pkcs1)),
            Try(() => rsa.SignHash(Count(5), Sha256, Pkcs1)),
            Try(() => rsa.SignHash(Count(5), new HashAlgorithmName("none"), Pkcs1)),
            Try(() => rsa.SignHash(Count(32), default, Pkcs1)),
            Try(() => rsa.Encrypt(Count(245), RSAEncryptionPadding.Pkcs1).Length),
            Try(() => rsa.Encrypt(Count(246), RSAEncryptionPadding.Pkcs1)),
            Try(() => rsa.Encrypt(Count(191), RSAEncryptionPadding.OaepSHA256)),
            Try(() => rsa.Decrypt(rsa.Encrypt([], RSAEncryptionPadding.OaepSHA1), RSAEncryptionPadding.OaepSHA1).Length),
            Try(() => rsa.Decrypt(Count(255), RSAEncryptionPadding.OaepSHA1)),
            Try(() => rsa.Decrypt(Count(256), RSAEncryptionPadding.OaepSHA1)),
            Try(() => rsa.Decrypt(new byte[256], RSAEncryptionPadding.OaepSHA1)),
            Try(() => RSA.Create(100)),
            Try(() => RSA.Create(key with { P = null })),
            Try(() => RSA.Create(key with { DP = key.DQ })),
            Try(() => RSA.Create(new RSAParameters { Modulus = key.Modulus })),
            Try(() => rsa.ImportFromPem("none")),
            Try(() => rsa.ImportPkcs8PrivateKey(Count(9), out _)),
            Try(() => disposed.ExportParameters(includePrivateParameters: false)));
    }

    public static string Small_keys()
    {
        using var rsa = RSA.Create(512);
        return Show(
            rsa.ExportParameters(includePrivateParameters: true).D!.Length,
            Try(() => rsa.SignData(Count(1), HashAlgorithmName.SHA512, Pkcs1)),
            Try(() => rsa.SignData(Count(1), Sha256, RSASignaturePadding.Pss)),
            Try(() => rsa.Encrypt([], RSAEncryptionPadding.OaepSHA512)));
    }

    public static string The_old_provider()
    {
        using var provider = new RSACryptoServiceProvider();
        var size = provider.KeySize;
        provider.ImportParameters(Rsa().ExportParameters(includePrivateParameters: true));
        var signature = provider.SignData(Count(9), SHA256.Create());
        var formatter = new RSAPKCS1SignatureFormatter(provider);
        formatter.SetHashAlgorithm("SHA256");
        return Show(
            (size, provider.KeySize, provider.PublicOnly, provider.SignatureAlgorithm),
            Digest(signature),
            Digest(formatter.CreateSignature(SHA256.HashData(Count(9)))),
            provider.VerifyData(Count(9), "SHA256", signature),
            provider.VerifyHash(SHA256.HashData(Count(9)), CryptoConfig.MapNameToOID("SHA256")!, signature),
            provider.Decrypt(provider.Encrypt(Count(9), fOAEP: true), RSAEncryptionPadding.OaepSHA1),
            Try(() => provider.SignData(Count(9), Sha256, RSASignaturePadding.Pss)),
            Try(() => provider.SignData(Count(9), 5)));
    }
}
