using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Agreement;
using Org.BouncyCastle.Utilities;

namespace ProcessLib.Framework.Cryptography;

/// <summary>What <see cref="ECDiffieHellman.Create()"/> gives.</summary>
internal sealed class BouncyECDiffieHellman : ECDiffieHellman
{
    private readonly CurveKeyHolder _holder;

    public BouncyECDiffieHellman() => (_holder, LegalKeySizesValue) = (new(this), CurveKeyHolder.LegalSizes);

    public override int KeySize
    {
        get => _holder.Bits;
        set => _holder.Resize(value);
    }

    public override ECDiffieHellmanPublicKey PublicKey => new SharedKey(_holder.Key);

    [Replaces(Types.Net + "ECDiffieHellman", "Create")]
    public static ECDiffieHellman New() => new BouncyECDiffieHellman();

    [Replaces(Types.Net + "ECDiffieHellman", "Create")]
    public static ECDiffieHellman New(ECCurve curve)
    {
        var created = new BouncyECDiffieHellman();
        created.GenerateKey(curve);
        return created;
    }

    [Replaces(Types.Net + "ECDiffieHellman", "Create")]
    public static ECDiffieHellman New(ECParameters parameters)
    {
        var created = new BouncyECDiffieHellman();
        created.ImportParameters(parameters);
        return created;
    }

    public override void GenerateKey(ECCurve curve) => _holder.Generate(curve);

    public override void ImportParameters(ECParameters parameters) => _holder.Key = CurveKey.Import(parameters);

    public override ECParameters ExportParameters(bool includePrivateParameters) => _holder.Key.Export(includePrivateParameters);

    public override ECParameters ExportExplicitParameters(bool includePrivateParameters) =>
        _holder.Key.ExportExplicit(includePrivateParameters);

    public override byte[] DeriveRawSecretAgreement(ECDiffieHellmanPublicKey otherPartyPublicKey)
    {
        ArgumentNullException.ThrowIfNull(otherPartyPublicKey);
        var (ours, theirs) = (_holder.Key, CurveKey.Import(otherPartyPublicKey.ExportParameters()));
        if (theirs.Curve.Bits != ours.Curve.Bits)
            throw new ArgumentException("The two keys differ in size.", nameof(otherPartyPublicKey));
        if (theirs.Curve != ours.Curve)
            throw new CryptographicException("The two keys are on different curves.");
        var agreement = new ECDHBasicAgreement();
        agreement.Init(ours.Private);
        return BigIntegers.AsUnsignedByteArray(ours.Curve.Bytes, agreement.CalculateAgreement(theirs.Public));
    }

    public override byte[] DeriveKeyMaterial(ECDiffieHellmanPublicKey otherPartyPublicKey) =>
        DeriveKeyFromHash(otherPartyPublicKey, HashAlgorithmName.SHA256);

    public override byte[] DeriveKeyFromHash(
        ECDiffieHellmanPublicKey otherPartyPublicKey, HashAlgorithmName hashAlgorithm, byte[]? secretPrepend, byte[]? secretAppend)
    {
        byte[] message = [.. secretPrepend ?? [], .. DeriveRawSecretAgreement(otherPartyPublicKey), .. secretAppend ?? []];
        return CryptographicOperations.HashData(hashAlgorithm, message);
    }

    public override byte[] DeriveKeyFromHmac(
        ECDiffieHellmanPublicKey otherPartyPublicKey, HashAlgorithmName hashAlgorithm,
        byte[]? hmacKey, byte[]? secretPrepend, byte[]? secretAppend)
    {
        var secret = DeriveRawSecretAgreement(otherPartyPublicKey);
        byte[] message = [.. secretPrepend ?? [], .. secret, .. secretAppend ?? []];
        return CryptographicOperations.HmacData(hashAlgorithm, hmacKey ?? secret, message);
    }

    public override byte[] DeriveKeyTls(ECDiffieHellmanPublicKey otherPartyPublicKey, byte[] prfLabel, byte[] prfSeed) =>
        throw new PlatformNotSupportedException("A component lacks the key derivation of TLS 1.0. Use DeriveRawSecretAgreement and HKDF.");

    protected override void Dispose(bool disposing)
    {
        _holder.Clear();
        base.Dispose(disposing);
    }

    private sealed class SharedKey(CurveKey key) : ECDiffieHellmanPublicKey
    {
        private const string OnlyWindows = "Only Windows has this format. Use ExportSubjectPublicKeyInfo.";

        public override ECParameters ExportParameters() => key.Export(withSecret: false);

        public override ECParameters ExportExplicitParameters() => key.ExportExplicit(withSecret: false);

        [Obsolete(OnlyWindows)]
        public override byte[] ToByteArray() => throw new PlatformNotSupportedException(OnlyWindows);

        [Obsolete(OnlyWindows)]
        public override string ToXmlString() => throw new PlatformNotSupportedException(OnlyWindows);
    }
}
