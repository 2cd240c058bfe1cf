using System.Security.Cryptography;
using static Cryptography.Samples;

namespace Cryptography;

public static class CipherCases
{
    private static readonly (CipherMode Mode, int Feedback)[] Modes =
        [(CipherMode.CBC, 8), (CipherMode.ECB, 8), (CipherMode.CFB, 8), (CipherMode.CFB, 128)];

    private static readonly PaddingMode[] Paddings = [PaddingMode.None, PaddingMode.PKCS7, PaddingMode.Zeros, PaddingMode.ANSIX923];

    [Gives("3ad77bb40d7a3660a89ecaf32466ef97 | 7649abac8119b246cee98e9b12e9197d | 3b3fd92eb72dad20333449f8e83cfb4a")]
    public static string Aes_of_SP_800_38A()
    {
        using var aes = Aes.Create();
        aes.Key = Hex("2b7e151628aed2a6abf7158809cf4f3c");
        var (plain, iv) = (Hex("6bc1bee22e409f96e93d7e117393172a"), Hex("000102030405060708090a0b0c0d0e0f"));
        return Show(
            aes.EncryptEcb(plain, PaddingMode.None),
            aes.EncryptCbc(plain, iv, PaddingMode.None),
            aes.EncryptCfb(plain, iv, PaddingMode.None, 128));
    }

    [Gives("True | 0388dace60b6a392f328c2b971b2fe78 | ab6e47d42cec13bdf53a67b21257bddf")]
    public static string Gcm_of_its_specification()
    {
        using var gcm = new AesGcm(new byte[16], 16);
        var (secret, tag) = (new byte[16], new byte[16]);
        gcm.Encrypt(new byte[12], new byte[16], secret, tag);
        return Show(AesGcm.IsSupported, secret, tag);
    }

    public static string Streams_in_every_mode_and_padding() => Show(
        from mode in Modes
        from padding in Paddings
        from length in new[] { 0, 1, 16, 47, 64 }
        select Try(() =>
        {
            using var aes = Keyed(Aes.Create(), 24);
            (aes.Mode, aes.FeedbackSize, aes.Padding) = (mode.Mode, mode.Feedback, padding);
            var secret = Pipe(aes.CreateEncryptor(), Count(length));
            return (Digest(secret), Digest(Pipe(aes.CreateDecryptor(), secret)));
        }));

    public static string One_shots() => Show(
        from padding in Paddings
        from length in new[] { 0, 5, 32, 200 }
        let aes = Keyed(Aes.Create(), 32)
        select (
            Try(() => Digest(aes.DecryptCbc(aes.EncryptCbc(Count(length), aes.IV, padding), aes.IV, padding))),
            Try(() => Digest(aes.DecryptEcb(aes.EncryptEcb(Count(length), padding), padding))),
            Try(() => Digest(aes.EncryptCfb(Count(length), aes.IV, padding)))));

    public static string Random_padding_and_key_wrap()
    {
        using var aes = Keyed(Aes.Create(), 16);
        return Show(
            aes.DecryptCbc(aes.EncryptCbc(Count(5), aes.IV, PaddingMode.ISO10126), aes.IV, PaddingMode.ISO10126),
            aes.EncryptKeyWrapPadded(Count(20)));
    }

    public static string A_transform_starts_again_and_works_in_place()
    {
        using var aes = Keyed(Aes.Create(), 16);
        var (transform, buffer) = (aes.CreateEncryptor(), Count(48));
        var (first, second) = (transform.TransformFinalBlock(buffer, 0, 20), transform.TransformFinalBlock(buffer, 0, 20));
        var written = transform.TransformBlock(buffer, 0, 32, buffer, 16);
        var decryptor = aes.CreateDecryptor();
        return Show(
            first, second, written, buffer, decryptor.TransformBlock(first, 0, 32, buffer, 0), decryptor.TransformFinalBlock([], 0, 0));
    }

    public static string Older_classes() => Show(
        new[] { Keyed(TripleDES.Create(), 24), Keyed(TripleDES.Create(), 16), Keyed(new RijndaelManaged(), 32) }
            .Select(cipher => (Pipe(cipher.CreateEncryptor(), Count(21)), cipher.KeySize)),
        Keyed(TripleDES.Create(), 24).EncryptCfb(Count(3), Count(8)));

    public static string Old_providers() => Show(
        new SymmetricAlgorithm[] { new TripleDESCryptoServiceProvider(), new DESCryptoServiceProvider(), new AesCryptoServiceProvider() }
            .Select(cipher => (
                cipher.FeedbackSize,
                Pipe(cipher.CreateDecryptor(), Pipe(cipher.CreateEncryptor(), Count(9))),
                Pipe(cipher.CreateEncryptor(Count(cipher.Key.Length), Count(16)), Count(9)),
                Try(() => cipher.EncryptEcb(Count(9), PaddingMode.PKCS7).Length))));

    [Gives("85e813540f0ab405")]
    public static string Des()
    {
        using var des = DES.Create();
        des.Key = Hex("133457799bbcdff1");
        return Show(des.EncryptEcb(Hex("0123456789abcdef"), PaddingMode.None));
    }

    public static string Aes_errors()
    {
        using var aes = Keyed(Aes.Create(), 16);
        var disposed = aes.CreateEncryptor();
        disposed.Dispose();
        return Show(
            Try(() => aes.DecryptCbc(Count(32), aes.IV)),
            Try(() => aes.DecryptCbc(Count(17), aes.IV)),
            Try(() => aes.DecryptCbc(Count(0), aes.IV)),
            Try(() => Pipe(aes.CreateDecryptor(), Count(32))),
            Try(() => Pipe(aes.CreateDecryptor(), Count(17))),
            Try(() => aes.CreateDecryptor().TransformFinalBlock([], 0, 0)),
            Try(() => aes.CreateEncryptor().TransformBlock(Count(5), 0, 5, Count(16), 0)),
            Try(() => aes.CreateEncryptor(Count(5), aes.IV)),
            Try(() => aes.CreateEncryptor(aes.Key, Count(5))),
            Try(() => aes.CreateEncryptor(aes.Key, null)),
            Try(() => aes.Key = Count(5)),
            Try(() => aes.Mode = CipherMode.CTS),
            Try(() => disposed.TransformFinalBlock([1], 0, 1)));
    }

    public static string Gcm_tags_and_lengths() => Show(
        from tagSize in new[] { 12, 13, 16 }
        from length in new[] { 0, 15, 16, 100 }
        let gcm = new AesGcm(Count(32), tagSize)
        select RoundTrip(gcm.Encrypt, gcm.Decrypt, 12, tagSize, length));

    public static string Ccm_and_ChaCha()
    {
        using var ccm = new AesCcm(Count(16));
        using var chaCha = new ChaCha20Poly1305(Count(32));
        return Show(
            RoundTrip(ccm.Encrypt, ccm.Decrypt, 7, 4, 33),
            RoundTrip(ccm.Encrypt, ccm.Decrypt, 13, 16, 1),
            RoundTrip(chaCha.Encrypt, chaCha.Decrypt, 12, 16, 0),
            RoundTrip(chaCha.Encrypt, chaCha.Decrypt, 12, 16, 200));
    }

    public static string Gcm_errors()
    {
        var (gcm, disposed) = (new AesGcm(Count(16), 16), new AesGcm(Count(16), 16));
        disposed.Dispose();
        return Show(
            Try(() => new AesGcm(Count(15), 16)),
            Try(() => new AesGcm(Count(16), 11)),
            Try(() => gcm.Encrypt(Count(11), Count(1), Count(1), Count(16))),
            Try(() => gcm.Encrypt(Count(12), Count(1), Count(2), Count(16))),
            Try(() => gcm.Encrypt(Count(12), Count(1), Count(1), Count(12))),
            Try(() => disposed.Encrypt(Count(12), Count(1), Count(1), Count(16))));
    }

    private static SymmetricAlgorithm Keyed(SymmetricAlgorithm cipher, int keySize)
    {
        (cipher.Key, cipher.IV) = (Count(keySize), Count(cipher.BlockSize / 8));
        return cipher;
    }

    private static Aes Keyed(Aes aes, int keySize) => (Aes)Keyed((SymmetricAlgorithm)aes, keySize);

    private static byte[] Pipe(ICryptoTransform transform, byte[] input)
    {
        var output = new MemoryStream();
        using (var stream = new CryptoStream(output, transform, CryptoStreamMode.Write))
        {
            foreach (var chunk in input.Chunk(21))
                stream.Write(chunk);
        }

        return output.ToArray();
    }

    /// <summary>Encrypts twice with one nonce, decrypts, and decrypts again with a wrong tag, which must leave no plain text.</summary>
    private static object RoundTrip(
        Action<byte[], byte[], byte[], byte[], byte[]?> encrypt, Action<byte[], byte[], byte[], byte[], byte[]?> decrypt,
        int nonceSize, int tagSize, int length)
    {
        var (nonce, secret, tag, plain) = (Count(nonceSize), new byte[length], new byte[tagSize], new byte[length]);
        encrypt(nonce, Count(length), secret, tag, null);
        encrypt(nonce, Count(length), secret, tag, Count(7));
        decrypt(nonce, secret, tag, plain, Count(7));
        var good = Digest([.. secret, .. tag, .. plain]);
        tag[0] ^= 1;
        return (good, Try(() => decrypt(nonce, secret, tag, plain, Count(7))), Digest(plain));
    }
}
