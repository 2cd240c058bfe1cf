namespace ProcessLib.Framework.Cryptography;

/// <summary>The object identifiers of the hashes.</summary>
internal static class HashOids
{
    private const string Nist = "2.16.840.1.101.3.4.2.";

    public static string? Of(string? name) => name switch
    {
        "MD5" => "1.2.840.113549.2.5",
        "SHA1" => "1.3.14.3.2.26",
        "SHA256" => Nist + "1",
        "SHA384" => Nist + "2",
        "SHA512" => Nist + "3",
        "SHA3-256" => Nist + "8",
        "SHA3-384" => Nist + "9",
        "SHA3-512" => Nist + "10",
        _ => null,
    };
}
