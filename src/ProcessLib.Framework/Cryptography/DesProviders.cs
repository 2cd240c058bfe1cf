using System.Security.Cryptography;

// These classes are obsolete, and old libraries still use them.
#pragma warning disable SYSLIB0021, CA5350, CA5351

namespace ProcessLib.Framework.Cryptography;

/// <summary>Fills in the browser's two empty providers of DES. Their base classes hold the settings.</summary>
internal static class DesProviders
{
    private const string Triple = Types.Net + nameof(TripleDESCryptoServiceProvider);
    private const string Single = Types.Net + nameof(DESCryptoServiceProvider);
    private const int BlockSize = 8;

    [Replaces(Triple, ".ctor")]
    public static void Start(TripleDESCryptoServiceProvider self) => self.FeedbackSize = 8;

    [Replaces(Triple, "GenerateKey")]
    public static void GenerateKey(TripleDESCryptoServiceProvider self) => self.Key = Like(self, TripleDES.Create()).Key;

    [Replaces(Triple, "GenerateIV")]
    public static void GenerateIV(TripleDESCryptoServiceProvider self) => self.IV = RandomNumberGenerator.GetBytes(BlockSize);

    [Replaces(Triple, "CreateEncryptor")]
    public static ICryptoTransform Encryptor(TripleDESCryptoServiceProvider self, byte[] key, byte[]? iv) =>
        Like(self, TripleDES.Create()).CreateEncryptor(key, Cut(iv));

    [Replaces(Triple, "CreateDecryptor")]
    public static ICryptoTransform Decryptor(TripleDESCryptoServiceProvider self, byte[] key, byte[]? iv) =>
        Like(self, TripleDES.Create()).CreateDecryptor(key, Cut(iv));

    [Replaces(Single, ".ctor")]
    public static void Start(DESCryptoServiceProvider self) => self.FeedbackSize = 8;

    [Replaces(Single, "GenerateKey")]
    public static void GenerateKey(DESCryptoServiceProvider self) => self.Key = Like(self, DES.Create()).Key;

    [Replaces(Single, "GenerateIV")]
    public static void GenerateIV(DESCryptoServiceProvider self) => self.IV = RandomNumberGenerator.GetBytes(BlockSize);

    [Replaces(Single, "CreateEncryptor")]
    public static ICryptoTransform Encryptor(DESCryptoServiceProvider self, byte[] key, byte[]? iv) =>
        Like(self, DES.Create()).CreateEncryptor(key, Cut(iv));

    [Replaces(Single, "CreateDecryptor")]
    public static ICryptoTransform Decryptor(DESCryptoServiceProvider self, byte[] key, byte[]? iv) =>
        Like(self, DES.Create()).CreateDecryptor(key, Cut(iv));

    private static SymmetricAlgorithm Like(SymmetricAlgorithm self, SymmetricAlgorithm cipher)
    {
        (cipher.KeySize, cipher.Mode, cipher.Padding, cipher.FeedbackSize) = (self.KeySize, self.Mode, self.Padding, self.FeedbackSize);
        return cipher;
    }

    // On the desktop, only these providers accept an IV that is too long.
    private static byte[]? Cut(byte[]? iv) => iv?.Length > BlockSize ? iv[..BlockSize] : iv;
}
