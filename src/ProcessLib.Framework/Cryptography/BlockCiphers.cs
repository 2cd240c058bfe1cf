using System.Security.Cryptography;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Modes;
using Org.BouncyCastle.Crypto.Parameters;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Puts BouncyCastle's engines under AES, Triple DES and DES. The framework still checks the arguments and pads.</summary>
internal static class BlockCiphers
{
    [Replaces("Internal.Cryptography.Helpers", "get_HasSymmetricEncryption")]
    public static bool IsSupported() => true;

    [Replaces(Types.Net + "AesImplementation", "CreateLiteCipher")]
    public static object Aes(
        CipherMode mode, ReadOnlySpan<byte> key, ReadOnlySpan<byte> iv, int blockSize, int paddingSize, int feedback, bool encrypting) =>
        Create(new AesEngine(), mode, key, iv, feedback, encrypting);

    [Replaces(Types.Net + "AesImplementation", "CreateTransformCore")]
    public static object Aes(
        CipherMode mode, PaddingMode padding, ReadOnlySpan<byte> key, byte[]? iv,
        int blockSize, int paddingSize, int feedback, bool encrypting) =>
        new BlockTransform(Create(new AesEngine(), mode, key, iv, feedback, encrypting), padding, encrypting);

    [Replaces(Types.Net + "TripleDesImplementation", "CreateLiteCipher")]
    public static object TripleDes(
        CipherMode mode, ReadOnlySpan<byte> key, ReadOnlySpan<byte> iv, int blockSize, int paddingSize, int feedback, bool encrypting) =>
        Create(new DesEdeEngine(), mode, key, iv, feedback, encrypting);

    [Replaces(Types.Net + "TripleDesImplementation", "CreateTransformCore")]
    public static object TripleDes(
        CipherMode mode, PaddingMode padding, byte[] key, byte[]? iv, int blockSize, int paddingSize, int feedback, bool encrypting) =>
        new BlockTransform(Create(new DesEdeEngine(), mode, key, iv, feedback, encrypting), padding, encrypting);

    [Replaces(Types.Net + "DesImplementation", "CreateLiteCipher")]
    public static object Des(
        CipherMode mode, ReadOnlySpan<byte> key, ReadOnlySpan<byte> iv, int blockSize, int feedback, int paddingSize, bool encrypting) =>
        Create(new DesEngine(), mode, key, iv, feedback, encrypting);

    [Replaces(Types.Net + "DesImplementation", "CreateTransformCore")]
    public static object Des(
        CipherMode mode, PaddingMode padding, byte[] key, byte[]? iv, int blockSize, int feedback, int paddingSize, bool encrypting) =>
        new BlockTransform(Create(new DesEngine(), mode, key, iv, feedback, encrypting), padding, encrypting);

    private static BlockCipher Create(
        IBlockCipher engine, CipherMode mode, ReadOnlySpan<byte> key, ReadOnlySpan<byte> iv, int feedback, bool encrypting)
    {
        if (mode != CipherMode.ECB && iv.IsEmpty)
            throw new CryptographicException($"{mode} mode needs an initialization vector (IV).");
        IBlockCipherMode chained = mode switch
        {
            CipherMode.ECB => new EcbBlockCipher(engine),
            CipherMode.CBC => new CbcBlockCipher(engine),
            CipherMode.CFB => new CfbBlockCipher(engine, feedback * 8),
            _ => throw new NotSupportedException($"{mode} mode is not supported. Use CBC, CFB or ECB."),
        };
        chained.Init(encrypting, mode == CipherMode.ECB ? new KeyParameter(key) : new ParametersWithIV(new KeyParameter(key), iv));
        return new BlockCipher(chained);
    }
}
