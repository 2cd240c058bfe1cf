using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Math.EC.Multiplier;
using Org.BouncyCastle.Utilities;
using Point = Org.BouncyCastle.Math.EC.ECPoint;

namespace ProcessLib.Framework.Cryptography;

/// <summary>A key on an elliptic curve, with or without its private part.</summary>
internal sealed class CurveKey(Curve curve, Point point, BigInteger? secret)
{
    public Curve Curve => curve;

    public ECPublicKeyParameters Public { get; } = new(point, curve.Domain);

    public ECPrivateKeyParameters Private =>
        new(secret ?? throw new CryptographicException("This needs a private key, and the key is only public."), curve.Domain);

    // BouncyCastle's generator of key pairs would bring its tables of all named curves.
    public static CurveKey Generate(Curve curve)
    {
        var secret = BigIntegers.CreateRandomInRange(BigInteger.One, curve.Domain.N.Subtract(BigInteger.One), Randomness.Source());
        return new CurveKey(curve, PointOf(curve, secret), secret);
    }

    public static CurveKey Import(ECParameters key)
    {
        key.Validate();
        var curve = Curve.Of(key.Curve);
        try
        {
            var secret = key.D is null ? null : curve.Domain.ValidatePrivateScalar(new BigInteger(1, key.D));
            var given = key.Q.X is null ? null : curve.Domain.Curve.ValidatePoint(new BigInteger(1, key.Q.X), new BigInteger(1, key.Q.Y));
            var point = secret is null ? given! : PointOf(curve, secret);
            return given is null || given.Equals(point)
                ? new CurveKey(curve, point, secret)
                : throw new CryptographicException("The private key D does not belong to the public key Q.");
        }
        catch (ArgumentException error)
        {
            throw new CryptographicException("The key is not one of this curve.", error);
        }
    }

    public ECParameters Export(bool withSecret) => new()
    {
        Curve = ECCurve.CreateFromValue(curve.Oid),
        Q = new ECPoint { X = Public.Q.AffineXCoord.GetEncoded(), Y = Public.Q.AffineYCoord.GetEncoded() },
        D = withSecret ? BigIntegers.AsUnsignedByteArray(curve.Bytes, Private.D) : null,
    };

    public ECParameters ExportExplicit(bool withSecret) => Export(withSecret) with { Curve = curve.ToExplicit() };

    private static Point PointOf(Curve curve, BigInteger secret) => new FixedPointCombMultiplier().Multiply(curve.Domain.G, secret);
}
