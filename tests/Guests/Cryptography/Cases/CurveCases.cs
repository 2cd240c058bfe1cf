using System.Security.Cryptography;
using static Cryptography.Samples;

namespace Cryptography;

public static class CurveCases
{
    private static readonly ECCurve[] Curves =
    [
        ECCurve.NamedCurves.nistP256,
        ECCurve.NamedCurves.nistP384,
        ECCurve.NamedCurves.nistP521,
        ECCurve.CreateFromFriendlyName("secp256k1"),
    ];

    [Gives("60fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6 | True | False")]
    public static string P256_of_RFC_6979()
    {
        var secret = Hex("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721");
        using var key = ECDsa.Create(new ECParameters { Curve = Curves[0], D = secret });
        var signature = Hex(
            "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716" +
            "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8");
        return Show(
            key.ExportParameters(includePrivateParameters: false).Q.X,
            key.VerifyData("sample"u8, signature, HashAlgorithmName.SHA256),
            key.VerifyData("test"u8, signature, HashAlgorithmName.SHA256));
    }

    public static string Formats() => Show(Curves.Select(curve => ECDsa.Create(Key(curve))).Select(key => (
        key.KeySize,
        key.ExportParameters(includePrivateParameters: false).Curve.Oid.FriendlyName,
        key.ExportSubjectPublicKeyInfoPem(),
        key.ExportPkcs8PrivateKey(),
        key.ExportECPrivateKey(),
        key.GetMaxSignatureSize(DSASignatureFormat.Rfc3279DerSequence))));

    public static string Explicit_parameters() => Show(
        from named in Curves
        let curve = ECDsa.Create(Key(named)).ExportExplicitParameters(includePrivateParameters: false).Curve
        select (curve.IsPrime, curve.Prime, curve.A, curve.B, curve.G.X, curve.G.Y, curve.Order, curve.Cofactor, curve.Seed));

    public static string Sizes()
    {
        using var key = ECDsa.Create();
        var first = key.KeySize;
        key.KeySize = 256;
        return Show(
            first, key.SignHash(Count(32)).Length, key.LegalKeySizes.Select(sizes => (sizes.MinSize, sizes.MaxSize, sizes.SkipSize)));
    }

    public static string Errors()
    {
        using var key = ECDsa.Create(Key(Curves[0]));
        var parts = key.ExportParameters(includePrivateParameters: true);
        var (onlyPublic, disposed) = (ECDsa.Create(parts with { D = null }), ECDsa.Create(parts));
        disposed.Dispose();
        return Show(
            new[] { [], Count(63), Count(64), new byte[64] }.Select(signature => key.VerifyHash(Count(32), signature)),
            key.VerifyHash(Count(32), Count(70), DSASignatureFormat.Rfc3279DerSequence),
            Try(() => onlyPublic.SignHash(Count(32))),
            Try(() => onlyPublic.ExportPkcs8PrivateKey()),
            Try(() => ECDsa.Create(parts with { D = null, Q = new ECPoint { X = Count(32), Y = Count(32) } })),
            Try(() => ECDsa.Create(parts with { D = [.. Count(32).Reverse()] })),
            Try(() => ECDsa.Create(parts with { D = new byte[32] })),
            Try(() => ECDsa.Create(new ECParameters { Curve = Curves[0] })),
            Try(() => ECDsa.Create(ECCurve.CreateFromValue("1.2.3.4"))),
            Try(() => key.KeySize = 100),
            Try(() => disposed.SignHash(Count(32))));
    }

    public static string Agreement()
    {
        using var ours = ECDiffieHellman.Create(Key(Curves[0]));
        var theirs = ECDiffieHellman.Create(Key(Curves[0]) with { D = [.. Count(32).Reverse()] }).PublicKey;
        return Show(
            theirs.ExportSubjectPublicKeyInfo(),
            ours.DeriveRawSecretAgreement(theirs),
            ours.DeriveKeyMaterial(theirs),
            ours.DeriveKeyFromHash(theirs, HashAlgorithmName.SHA384, [1], [2]),
            ours.DeriveKeyFromHmac(theirs, HashAlgorithmName.SHA256, null, [1], [2]),
            ours.DeriveKeyFromHmac(theirs, HashAlgorithmName.SHA256, [3]),
            Try(() => ours.DeriveKeyMaterial(ECDiffieHellman.Create(Key(Curves[1])).PublicKey)),
            Try(() => ours.DeriveKeyMaterial(ECDiffieHellman.Create(Key(Curves[3])).PublicKey)));
    }

    private static ECParameters Key(ECCurve curve) =>
        new() { Curve = curve, D = Count(curve.Oid.FriendlyName switch { "nistP384" => 48, "nistP521" => 66, _ => 32 }) };
}
