using System.Security.Cryptography;

namespace ProcessLib.Framework.Cryptography;

/// <summary>The object identifiers that <see cref="CryptoConfig"/> knows by name.</summary>
internal static class OidNames
{
    private static readonly Dictionary<string, string> Added = new(StringComparer.OrdinalIgnoreCase);

    [Replaces(Types.Net + "CryptoConfig", "AddOID")]
    public static void Add(string oid, string[] names)
    {
        ArgumentNullException.ThrowIfNull(oid);
        ArgumentNullException.ThrowIfNull(names);
        if (Array.Exists(names, string.IsNullOrEmpty))
            throw new ArgumentException("A name cannot be empty.", nameof(names));
        foreach (var name in names)
            Added[name] = oid;
    }

    [Replaces(Types.Net + "CryptoConfig", "MapNameToOID")]
    public static string? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        try
        {
            return Added.GetValueOrDefault(name) ?? BuiltIn(name.ToUpperInvariant()) ?? Oid.FromFriendlyName(name, OidGroup.All).Value;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static string? BuiltIn(string name)
    {
        // A full name may be that of the algorithm's class, or of one that implements it.
        if (name.StartsWith(Types.Net, StringComparison.OrdinalIgnoreCase))
            name = name[Types.Net.Length..].Replace("CRYPTOSERVICEPROVIDER", "").Replace("MANAGED", "").Replace("CNG", "");
        return name switch
        {
            "SHA" => HashOids.Of("SHA1"),
            "RIPEMD160" => "1.3.36.3.2.1",
            "RC2" => "1.2.840.113549.3.2",
            "DES" => "1.3.14.3.2.7",
            "TRIPLEDES" => "1.2.840.113549.3.7",
            "TRIPLEDESKEYWRAP" => "1.2.840.113549.1.9.16.3.6",
            _ => HashOids.Of(name),
        };
    }
}
