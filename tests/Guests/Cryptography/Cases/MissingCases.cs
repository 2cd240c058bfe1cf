using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using static Cryptography.Samples;

namespace Cryptography;

public static class MissingCases
{
    [Unsupported("X.509", "ImportFromPem")]
    public static string Certificates() => Show(
        new CertificateRequest("CN=test", Rsa(), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddDays(1)).Subject);

    [Unsupported("lacks DSA", "BouncyCastle")]
    public static string Dsa() => Show(DSA.Create().KeySize);

    [Unsupported("lacks RC2", "BouncyCastle")]
    public static string Rc2() => Show(RC2.Create().EncryptEcb(Count(3), PaddingMode.PKCS7).Length);

    [Unsupported("lacks SHAKE", "BouncyCastle")]
    public static string Shake() => Show(Shake128.HashData(Count(3), 4));

    [Unsupported("lacks the curve", "nistP256")]
    public static string Other_curves() => Show(ECDsa.Create(ECCurve.NamedCurves.brainpoolP256r1).KeySize);

    [Unsupported("key blobs", "PEM")]
    public static string Windows_key_blobs() =>
        Show(new RSACryptoServiceProvider(512).ExportCspBlob(includePrivateParameters: false).Length);
}
