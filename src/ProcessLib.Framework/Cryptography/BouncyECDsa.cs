using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Signers;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Utilities;

namespace ProcessLib.Framework.Cryptography;

/// <summary>What <see cref="ECDsa.Create()"/> gives. The base class does the hashing, DER signatures and the formats of keys.</summary>
internal sealed class BouncyECDsa : ECDsa
{
    private readonly CurveKeyHolder _holder;

    public BouncyECDsa() => (_holder, LegalKeySizesValue) = (new(this), CurveKeyHolder.LegalSizes);

    public override int KeySize
    {
        get => _holder.Bits;
        set => _holder.Resize(value);
    }

    [Replaces(Types.Net + "ECDsa", "Create")]
    public static ECDsa New() => new BouncyECDsa();

    [Replaces(Types.Net + "ECDsa", "Create")]
    public static ECDsa New(ECCurve curve)
    {
        var created = new BouncyECDsa();
        created.GenerateKey(curve);
        return created;
    }

    [Replaces(Types.Net + "ECDsa", "Create")]
    public static ECDsa New(ECParameters parameters)
    {
        var created = new BouncyECDsa();
        created.ImportParameters(parameters);
        return created;
    }

    public override void GenerateKey(ECCurve curve) => _holder.Generate(curve);

    public override void ImportParameters(ECParameters parameters) => _holder.Key = CurveKey.Import(parameters);

    public override ECParameters ExportParameters(bool includePrivateParameters) => _holder.Key.Export(includePrivateParameters);

    public override ECParameters ExportExplicitParameters(bool includePrivateParameters) =>
        _holder.Key.ExportExplicit(includePrivateParameters);

    public override byte[] SignHash(byte[] hash)
    {
        ArgumentNullException.ThrowIfNull(hash);
        var (signer, size) = (new ECDsaSigner(), _holder.Key.Curve.Bytes);
        signer.Init(forSigning: true, _holder.Key.Private);
        var parts = signer.GenerateSignature(hash);
        return [.. BigIntegers.AsUnsignedByteArray(size, parts[0]), .. BigIntegers.AsUnsignedByteArray(size, parts[1])];
    }

    public override bool VerifyHash(byte[] hash, byte[] signature)
    {
        ArgumentNullException.ThrowIfNull(hash);
        ArgumentNullException.ThrowIfNull(signature);
        var (signer, size) = (new ECDsaSigner(), _holder.Key.Curve.Bytes);
        signer.Init(forSigning: false, _holder.Key.Public);
        return signature.Length == 2 * size
            && signer.VerifySignature(hash, new BigInteger(1, signature, 0, size), new BigInteger(1, signature, size, size));
    }

    protected override void Dispose(bool disposing)
    {
        _holder.Clear();
        base.Dispose(disposing);
    }
}
