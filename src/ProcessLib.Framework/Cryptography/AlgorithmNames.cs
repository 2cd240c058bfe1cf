using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;

namespace ProcessLib.Framework.Cryptography;

// The names stand for the types that they stand for on the desktop, most of which are obsolete.
#pragma warning disable SYSLIB0021, SYSLIB0022, SYSLIB0023

/// <summary>The names of <see cref="CryptoConfig"/>. A family's are added by the methods that can give one of its members.</summary>
internal static class AlgorithmNames
{
    private const string Config = Types.Net + "CryptoConfig";
    private const string Signatures = "http://www.w3.org/2000/09/xmldsig#";
    private const string More = "http://www.w3.org/2001/04/xmldsig-more#";
    private const string Encryption = "http://www.w3.org/2001/04/xmlenc#";
    private const DynamicallyAccessedMemberTypes Constructors = DynamicallyAccessedMemberTypes.PublicConstructors;

    private static readonly Dictionary<string, Func<object?[]?, object?>> Known = new(StringComparer.OrdinalIgnoreCase);

    static AlgorithmNames()
    {
        Add(typeof(SHA1CryptoServiceProvider), "SHA", "SHA1", Types.Net + "SHA1", Types.Net + "HashAlgorithm", Signatures + "sha1");
        Add(typeof(SHA256Managed), "SHA256", "SHA-256", Types.Net + "SHA256", Encryption + "sha256");
        Add(typeof(SHA384Managed), "SHA384", "SHA-384", Types.Net + "SHA384", More + "sha384");
        Add(typeof(SHA512Managed), "SHA512", "SHA-512", Types.Net + "SHA512", Encryption + "sha512");
        Add(typeof(HMACSHA1), "HMACSHA1", Types.Net + "HMAC", Types.Net + "KeyedHashAlgorithm", Signatures + "hmac-sha1");
        Add(typeof(HMACSHA256), "HMACSHA256", More + "hmac-sha256");
        Add(typeof(HMACSHA384), "HMACSHA384", More + "hmac-sha384");
        Add(typeof(HMACSHA512), "HMACSHA512", More + "hmac-sha512");
        Add(typeof(RNGCryptoServiceProvider), "RandomNumberGenerator", Types.Net + "RandomNumberGenerator");
        foreach (var name in (string[])["DSA", Types.Net + "DSA", "RC2", Types.Net + "RC2", "X509Chain"])
            Known[name] = _ => throw new PlatformNotSupportedException($"A component lacks {name}. {Unsupported.UseBouncyCastle}");
    }

    [Precedes(Types.Net + "MD5", "Create")]
    [Precedes(Types.Net + "HashAlgorithm", "Create")]
    [Precedes(Types.Net + "KeyedHashAlgorithm", "Create")]
    [Precedes(Types.Net + "HMAC", "Create")]
    public static void AddMd5(string? name)
    {
        ExtraHashes.AddMd5();
        Add(typeof(MD5CryptoServiceProvider), "MD5", Types.Net + "MD5", More + "md5");
        Add(typeof(HMACMD5), "HMACMD5", More + "hmac-md5");
    }

    [Precedes(Types.Net + "SymmetricAlgorithm", "Create")]
    [Precedes(Types.Net + "Aes", "Create")]
    [Precedes(Types.Net + "Rijndael", "Create")]
    [Precedes(Types.Net + "TripleDES", "Create")]
    [Precedes(Types.Net + "DES", "Create")]
    public static void AddCiphers(string? name)
    {
        Add(typeof(AesCryptoServiceProvider), "AES", "AesCryptoServiceProvider");
        Add(typeof(AesManaged), "AesManaged");
        Add(typeof(RijndaelManaged), "Rijndael", Types.Net + "Rijndael", Types.Net + "SymmetricAlgorithm");
        foreach (var bits in (string[])["128", "192", "256"])
            Add(typeof(RijndaelManaged), $"{Encryption}aes{bits}-cbc", $"{Encryption}kw-aes{bits}");
        Add(typeof(TripleDESCryptoServiceProvider), "3DES", "TripleDES", "Triple DES", Types.Net + "TripleDES");
        Add(typeof(TripleDESCryptoServiceProvider), Encryption + "tripledes-cbc", Encryption + "kw-tripledes");
        Add(typeof(DESCryptoServiceProvider), "DES", Types.Net + "DES", Encryption + "des-cbc");
    }

    [Precedes(Types.Net + "AsymmetricAlgorithm", "Create")]
    [Precedes(Types.Net + "RSA", "Create")]
    public static void AddRsa(string? name) =>
        Add(typeof(RSACryptoServiceProvider), "RSA", Types.Net + "RSA", Types.Net + "AsymmetricAlgorithm");

    [Enables(Types.Net + "PasswordDeriveBytes", "*")]
    [Enables(Types.Net + "PKCS1MaskGenerationMethod", "*")]
    [Enables(Types.Net + "SignatureDescription", "*")]
    public static void AddHashes() => AddMd5(null);

    [Enables(Config, "CreateFromName")]
    public static void AddAll()
    {
        AddMd5(null);
        AddCiphers(null);
        AddRsa(null);
    }

    [Replaces(Config, "CreateFromName")]
    public static object? Create(string name, object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Known.TryGetValue(name, out var create) ? create(arguments) : CreateByTypeName(name, arguments);
    }

    [Replaces(Config, "AddAlgorithm")]
    public static void AddAlgorithm([DynamicallyAccessedMembers(Constructors)] Type algorithm, string[] names)
    {
        ArgumentNullException.ThrowIfNull(algorithm);
        ArgumentNullException.ThrowIfNull(names);
        if (!algorithm.IsVisible || Array.Exists(names, string.IsNullOrEmpty))
            throw new ArgumentException("An algorithm needs a public type, and names that are not empty.");
        foreach (var name in names)
            Known[name] = arguments => Construct(algorithm, arguments);
    }

    private static void Add([DynamicallyAccessedMembers(Constructors)] Type type, params string[] names)
    {
        foreach (var name in names.Append(type.FullName!))
            Known.TryAdd(name, arguments => Construct(type, arguments));
    }

    [UnconditionalSuppressMessage("Trimming", "IL2057", Justification = "CreateFromName already warns its callers.")]
    private static object? CreateByTypeName(string name, object?[]? arguments) =>
        Type.GetType(name, throwOnError: false) is { IsVisible: true } type ? Construct(type, arguments) : null;

    private static object? Construct([DynamicallyAccessedMembers(Constructors)] Type type, object?[]? arguments)
    {
        try
        {
            return type.IsAbstract ? null : Activator.CreateInstance(type, arguments);
        }
        catch (MissingMethodException)
        {
            return null;
        }
    }
}
