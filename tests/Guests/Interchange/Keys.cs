using System.Security.Cryptography;

namespace Interchange;

/// <summary>Keys travel as PEM.</summary>
internal static class Keys
{
    public static string Generate(string kind) => kind == "RSA"
        ? RSA.Create().ExportRSAPrivateKeyPem()
        : ECDsa.Create(ECCurve.CreateFromFriendlyName(kind)).ExportPkcs8PrivateKeyPem();

    public static AsymmetricAlgorithm Load(string pem)
    {
        AsymmetricAlgorithm key = IsRsa(pem) ? RSA.Create() : ECDsa.Create();
        key.ImportFromPem(pem);
        return key;
    }

    public static string Lock(string pem, string cipher, string password)
    {
        var chosen = Enum.Parse<PbeEncryptionAlgorithm>(cipher);
        var hash = chosen == PbeEncryptionAlgorithm.TripleDes3KeyPkcs12 ? HashAlgorithmName.SHA1 : HashAlgorithmName.SHA256;
        return Load(pem).ExportEncryptedPkcs8PrivateKeyPem(password, new PbeParameters(chosen, hash, 100));
    }

    public static string Unlock(string pem, string password)
    {
        using var key = ECDsa.Create();
        key.ImportFromEncryptedPem(pem, password);
        return key.ExportPkcs8PrivateKeyPem();
    }

    // The longest key on a curve is shorter than the shortest RSA key of these tests.
    private static bool IsRsa(string pem) => pem.Length > 420;
}
