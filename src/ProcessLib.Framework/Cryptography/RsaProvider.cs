using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Provider = System.Security.Cryptography.RSACryptoServiceProvider;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Makes the browser's empty <see cref="Provider"/> pass its work to a <see cref="BouncyRsa"/>.</summary>
internal static class RsaProvider
{
    private const string Target = Types.Net + "RSACryptoServiceProvider";
    private const string NoBlobs = "A component cannot read or write the key blobs of Windows. Use PEM, PKCS#8 or RSAParameters.";

    // It holds the base class, so that a program that only tests for the type carries no RSA.
    private static readonly ConditionalWeakTable<Provider, RSA> Inner = [];

    [Replaces(Target, ".ctor")]
    public static void Start(Provider self) => Start(self, 1024);

    [Replaces(Target, ".ctor")]
    public static void Start(Provider self, int dwKeySize)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dwKeySize);
        Inner.Add(self, RSA.Create(dwKeySize));
    }

    [Overrides(Target, "get_KeySize")]
    public static int GetKeySize(Provider self) => Of(self).KeySize;

    [Overrides(Target, "set_KeySize")]
    public static void SetKeySize(Provider self, int value) => Of(self).KeySize = value;

    [Overrides(Target, "get_LegalKeySizes")]
    public static KeySizes[] LegalKeySizes(Provider self) => Of(self).LegalKeySizes;

    [Overrides(Target, "get_SignatureAlgorithm")]
    public static string SignatureAlgorithm(Provider self) => "http://www.w3.org/2000/09/xmldsig#rsa-sha1";

    [Replaces(Target, "get_PublicOnly")]
    public static bool PublicOnly(Provider self) => ((BouncyRsa)Of(self)).IsPublicOnly;

    [Replaces(Target, "ExportParameters")]
    public static RSAParameters Export(Provider self, bool withSecrets) => Of(self).ExportParameters(withSecrets);

    [Replaces(Target, "ImportParameters")]
    public static void Import(Provider self, RSAParameters key) =>
        Of(self).ImportParameters(key.Exponent?.Length <= 4 ? key : throw new CryptographicException("Exponent must have 1 to 4 bytes."));

    [Replaces(Target, "ExportCspBlob")]
    public static byte[] ExportBlob(Provider self, bool withSecrets) => throw new PlatformNotSupportedException(NoBlobs);

    [Replaces(Target, "ImportCspBlob")]
    public static void ImportBlob(Provider self, byte[] blob) => throw new PlatformNotSupportedException(NoBlobs);

    [Replaces(Target, "get_CspKeyContainerInfo")]
    public static CspKeyContainerInfo Container(Provider self) => throw new PlatformNotSupportedException(Unsupported.Providers);

    [Replaces(Target, "Encrypt")]
    public static byte[] Encrypt(Provider self, byte[] data, bool oaep) => Of(self).Encrypt(data, Padding(oaep));

    [Replaces(Target, "Decrypt")]
    public static byte[] Decrypt(Provider self, byte[] data, bool oaep) => Of(self).Decrypt(data, Padding(oaep));

    [Overrides(Target, "Encrypt")]
    public static byte[] Encrypt(Provider self, byte[] data, RSAEncryptionPadding padding) => Of(self).Encrypt(data, Allowed(padding));

    [Overrides(Target, "Decrypt")]
    public static byte[] Decrypt(Provider self, byte[] data, RSAEncryptionPadding padding) => Of(self).Decrypt(data, Allowed(padding));

    [Overrides(Target, "SignHash")]
    public static byte[] SignHash(Provider self, byte[] hash, HashAlgorithmName name, RSASignaturePadding padding) =>
        Of(self).SignHash(hash, name, Allowed(padding, name));

    [Overrides(Target, "VerifyHash")]
    public static bool VerifyHash(Provider self, byte[] hash, byte[] signature, HashAlgorithmName name, RSASignaturePadding padding) =>
        Of(self).VerifyHash(hash, signature, name, Allowed(padding, name));

    [Replaces(Target, "SignHash")]
    public static byte[] SignHash(Provider self, byte[] hash, string? name) =>
        self.SignHash(hash, NameOf(name ?? "SHA1"), RSASignaturePadding.Pkcs1);

    [Replaces(Target, "VerifyHash")]
    public static bool VerifyHash(Provider self, byte[] hash, string? name, byte[] signature) =>
        self.VerifyHash(hash, signature, NameOf(name ?? "SHA1"), RSASignaturePadding.Pkcs1);

    [Replaces(Target, "SignData")]
    public static byte[] SignData(Provider self, byte[] data, object halg) => self.SignData(data, NameOf(halg), RSASignaturePadding.Pkcs1);

    [Replaces(Target, "SignData")]
    public static byte[] SignData(Provider self, Stream data, object halg) => self.SignData(data, NameOf(halg), RSASignaturePadding.Pkcs1);

    [Replaces(Target, "SignData")]
    public static byte[] SignData(Provider self, byte[] data, int offset, int count, object halg) =>
        self.SignData(data, offset, count, NameOf(halg), RSASignaturePadding.Pkcs1);

    [Replaces(Target, "VerifyData")]
    public static bool VerifyData(Provider self, byte[] data, object halg, byte[] signature) =>
        self.VerifyData(data, signature, NameOf(halg), RSASignaturePadding.Pkcs1);

    [Overrides(Target, "Dispose")]
    public static void Dispose(Provider self, bool disposing) => Of(self).Dispose();

    private static RSA Of(Provider self) => Inner.TryGetValue(self, out var inner) ? inner : throw new ObjectDisposedException(Target);

    private static RSAEncryptionPadding Padding(bool oaep) => oaep ? RSAEncryptionPadding.OaepSHA1 : RSAEncryptionPadding.Pkcs1;

    private static RSAEncryptionPadding Allowed(RSAEncryptionPadding padding) =>
        padding is null || padding == Padding(oaep: true) || padding == Padding(oaep: false)
            ? padding!
            : throw new CryptographicException($"RSACryptoServiceProvider has no {padding} padding. Use RSA.Create().");

    private static RSASignaturePadding Allowed(RSASignaturePadding padding, HashAlgorithmName name) =>
        padding?.Mode != RSASignaturePaddingMode.Pss && name.Name?.StartsWith("SHA3-", StringComparison.Ordinal) != true
            ? padding!
            : throw new CryptographicException("RSACryptoServiceProvider has neither PSS nor SHA-3. Use RSA.Create().");

    /// <summary>The hash may be given by its name, its identifier, its type or an instance.</summary>
    private static HashAlgorithmName NameOf(object halg)
    {
        ArgumentNullException.ThrowIfNull(halg);
        if (halg is string text)
            return HashAlgorithmName.FromOid(CryptoConfig.MapNameToOID(text) ?? text);
        for (var type = halg as Type ?? halg.GetType(); type is not null; type = type.BaseType)
        {
            if (HashOids.Of(type.Name) is not null)
                return new HashAlgorithmName(type.Name);
        }

        throw new ArgumentException("It is not a hash, or the name or type of one.", nameof(halg));
    }
}
