using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Utilities;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Makes RSA keys, and converts them between the framework's form and BouncyCastle's.</summary>
internal static class RsaKeys
{
    public const int MaxBits = 16384;

    // A composite passes for a prime with a chance of 2 to the minus this.
    private const int Certainty = 100;

    public static RsaKeyParameters Generate(int bits)
    {
        var generator = new RsaKeyPairGenerator();
        generator.Init(new RsaKeyGenerationParameters(BigInteger.ValueOf(65537), Randomness.Source(), bits, Certainty));
        return (RsaKeyParameters)generator.GenerateKeyPair().Private;
    }

    public static RsaKeyParameters Import(RSAParameters key)
    {
        byte[]?[] secrets = [key.D, key.P, key.Q, key.DP, key.DQ, key.InverseQ];
        if (key.Modulus is null || key.Exponent is null || Array.Exists(secrets, part => (part is null) != (key.D is null)))
            throw new CryptographicException("An RSA key needs Modulus and Exponent, and all or none of D, P, Q, DP, DQ and InverseQ.");
        var (n, e) = (Number(key.Modulus), Number(key.Exponent));
        if (n.SignValue == 0 || n.BitLength > MaxBits || !e.TestBit(0) || e.BitLength < 2)
            throw new CryptographicException("The RSA key's Modulus or Exponent is not valid.");
        if (key.D is null)
            return new RsaKeyParameters(isPrivate: false, n, e);

        var (d, p, q) = (Number(key.D), Number(key.P), Number(key.Q));
        var (dp, dq, inverse) = (Number(key.DP), Number(key.DQ), Number(key.InverseQ));
        return p.Multiply(q).Equals(n) && Fits(p, dp) && Fits(q, dq) && inverse.Multiply(q).Mod(p).Equals(BigInteger.One)
            ? new RsaPrivateCrtKeyParameters(n, e, d, p, q, dp, dq, inverse)
            : throw new CryptographicException("The parts of the private RSA key do not belong together.");

        bool Fits(BigInteger prime, BigInteger exponent) =>
            prime.Subtract(BigInteger.One) is { SignValue: > 0 } order
            && d.Mod(order).Equals(exponent)
            && exponent.Multiply(e).Mod(order).Equals(BigInteger.One);
    }

    public static RSAParameters Export(RsaKeyParameters key, bool withSecrets)
    {
        var exponent = Public(key).Exponent.ToByteArrayUnsigned();
        var parameters = new RSAParameters { Modulus = key.Modulus.ToByteArrayUnsigned(), Exponent = exponent };
        if (!withSecrets)
            return parameters;
        var secret = Private(key);
        var half = (parameters.Modulus.Length + 1) / 2;
        return parameters with
        {
            D = Bytes(secret.Exponent, parameters.Modulus.Length),
            P = Bytes(secret.P, half),
            Q = Bytes(secret.Q, half),
            DP = Bytes(secret.DP, half),
            DQ = Bytes(secret.DQ, half),
            InverseQ = Bytes(secret.QInv, half),
        };
    }

    public static RsaKeyParameters Public(RsaKeyParameters key) =>
        key is RsaPrivateCrtKeyParameters secret ? new RsaKeyParameters(isPrivate: false, key.Modulus, secret.PublicExponent) : key;

    public static RsaPrivateCrtKeyParameters Private(RsaKeyParameters key) =>
        key as RsaPrivateCrtKeyParameters ?? throw new CryptographicException("This needs a private key, and the RSA key is only public.");

    /// <summary>BouncyCastle tests each modulus for being prime, which takes longer than signing. The desktop does not.</summary>
    [Replaces(Types.Bouncy + "Crypto.Parameters.RsaKeyParameters", "Validate")]
    public static BigInteger AcceptModulus(BigInteger modulus, bool isInternal) => modulus;

    private static BigInteger Number(byte[]? bytes) => new(1, bytes);

    // A key from elsewhere may have primes of unequal lengths.
    private static byte[] Bytes(BigInteger number, int length) =>
        BigIntegers.AsUnsignedByteArray(Math.Max(length, BigIntegers.GetUnsignedByteLength(number)), number);
}
