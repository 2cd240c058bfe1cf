using Org.BouncyCastle.Crypto.Prng;
using Org.BouncyCastle.Security;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Makes BouncyCastle draw from <c>RandomNumberGenerator</c>. Its default would keep every digest in the program.</summary>
internal static class Randomness
{
    private static SecureRandom? _source;

    [Replaces(Types.Bouncy + "Crypto.CryptoServicesRegistrar", "GetSecureRandom")]
    public static SecureRandom Source() => _source ??= new SecureRandom(new CryptoApiRandomGenerator());
}
