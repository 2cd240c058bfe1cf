namespace ProcessLib.Framework.Cryptography;

/// <summary>What a program is told about the cryptography that a component still lacks.</summary>
internal static class Unsupported
{
    public const string UseBouncyCastle = "The package BouncyCastle.Cryptography has it, and works in a component.";

    [Explains(Types.Net + "X509Certificates.")]
    public const string Certificates =
        "A component has no X.509 certificates or stores. Load the bare key with RSA.ImportFromPem or ECDsa.ImportFromPem, " +
        "or read the certificate with the package BouncyCastle.Cryptography.";

    [Explains(Types.Net + "DSA")]
    public const string Dsa = "A component lacks DSA, though it has ECDsa and RSA. " + UseBouncyCastle;

    [Explains(Types.Net + "RC2", Types.Net + "PasswordBasedEncryption.CreateRC2")]
    public const string Rc2 = "A component lacks RC2, though it has Aes. " + UseBouncyCastle;

    [Explains(Types.Net + "Shake", Types.Net + "Kmac")]
    public const string Shake = "A component lacks SHAKE and KMAC, though it has SHA-3 and its HMACs. " + UseBouncyCastle;

    [Explains(Types.Net + "MLKem", Types.Net + "MLDsa", Types.Net + "SlhDsa", Types.Net + "CompositeMLDsa")]
    public const string PostQuantum = "A component lacks post-quantum cryptography. " + UseBouncyCastle;

    [Explains(
        Types.Net + "RSAOpenSsl", Types.Net + "ECDsaOpenSsl", Types.Net + "ECDiffieHellmanOpenSsl", Types.Net + "SafeEvpPKeyHandle",
        Types.Net + "RSACng", Types.Net + "ECDsaCng", Types.Net + "ECDiffieHellmanCng", Types.Net + "AesCng", Types.Net + "TripleDESCng",
        Types.Net + "CngKey", Types.Net + "RSACryptoServiceProvider")]
    public const string Providers =
        "A component has neither OpenSSL nor the key stores of Windows. Call the algorithm's Create method, such as RSA.Create().";

    [Explains(Types.Net + "CryptoConfig.EncodeOID")]
    public const string EncodeOid = "A component lacks this obsolete method. Use AsnWriter.WriteObjectIdentifier.";

    /// <summary>It would throw, and a <see cref="TypeInitializationException"/> would hide the advice.</summary>
    [Replaces(Types.Net + "X509Certificates.X509Pal", ".cctor")]
    public static void SkipCertificateSetUp()
    {
    }

    [Replaces(Types.Net + "X509Certificates.X509Pal", "get_Instance")]
    public static object RefuseCertificates() => throw new PlatformNotSupportedException(Certificates);
}
