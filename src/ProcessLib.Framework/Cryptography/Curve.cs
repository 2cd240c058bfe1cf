using System.Security.Cryptography;
using Org.BouncyCastle.Asn1.X9;
using Org.BouncyCastle.Crypto.Parameters;

namespace ProcessLib.Framework.Cryptography;

/// <summary>An elliptic curve that a component has. BouncyCastle has faster arithmetic for these than for curves in general.</summary>
internal sealed class Curve
{
    private const string Table = Types.Bouncy + "Crypto.EC.CustomNamedCurves";
    private const string P256 = "1.2.840.10045.3.1.7";
    private const string P384 = "1.3.132.0.34";
    private const string P521 = "1.3.132.0.35";

    // The base point keeps its table of multiples, so a curve is made once.
    private static readonly Dictionary<string, Curve> Made = [];

    private Curve(string oid, X9ECParameters named) => (Oid, Domain) = (oid, new(named.Curve, named.G, named.N, named.H, named.GetSeed()));

    public string Oid { get; }

    public ECDomainParameters Domain { get; }

    public int Bits => Domain.Curve.FieldSize;

    public int Bytes => (Bits + 7) / 8;

    public static Curve OfSize(int bits) => Of(bits switch { 256 => P256, 384 => P384, _ => P521 });

    public static Curve Of(ECCurve curve) =>
        curve.IsNamed ? Of(curve.Oid.Value ?? curve.Oid.FriendlyName!) : throw Missing("curves given by their parameters");

    /// <summary>The table would keep every curve that BouncyCastle has. Its entries need only its helper methods.</summary>
    [Replaces(Table, ".cctor")]
    public static void LeaveTableEmpty()
    {
    }

    public ECCurve ToExplicit() => new()
    {
        CurveType = ECCurve.ECCurveType.PrimeShortWeierstrass,
        Prime = Domain.Curve.Field.Characteristic.ToByteArrayUnsigned(),
        A = Domain.Curve.A.GetEncoded(),
        B = Domain.Curve.B.GetEncoded(),
        G = new ECPoint { X = Domain.G.AffineXCoord.GetEncoded(), Y = Domain.G.AffineYCoord.GetEncoded() },
        Order = Domain.N.ToByteArrayUnsigned(),
        Cofactor = Domain.H.ToByteArrayUnsigned(),
        Seed = Domain.GetSeed(),
    };

    private static Curve Of(string oid)
    {
        if (Made.TryGetValue(oid, out var curve))
            return curve;
        var entry = oid switch
        {
            P256 => NewP256(),
            P384 => NewP384(),
            P521 => NewP521(),
            "1.3.132.0.10" => NewSecp256k1(),
            _ => throw Missing($"the curve {oid}"),
        };
        return Made[oid] = new Curve(oid, entry.Parameters);
    }

    private static PlatformNotSupportedException Missing(string what) =>
        new($"A component lacks {what}. Name nistP256, nistP384, nistP521 or secp256k1, or use the package BouncyCastle.Cryptography.");

    [Calls(Table + "/SecP256R1Holder", ".ctor")]
    private static extern X9ECParametersHolder NewP256();

    [Calls(Table + "/SecP384R1Holder", ".ctor")]
    private static extern X9ECParametersHolder NewP384();

    [Calls(Table + "/SecP521R1Holder", ".ctor")]
    private static extern X9ECParametersHolder NewP521();

    [Calls(Table + "/SecP256K1Holder", ".ctor")]
    private static extern X9ECParametersHolder NewSecp256k1();
}
