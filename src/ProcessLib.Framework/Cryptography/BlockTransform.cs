using System.Security.Cryptography;

namespace ProcessLib.Framework.Cryptography;

/// <summary>The <see cref="ICryptoTransform"/> of a block cipher. Its base class checks the arguments.</summary>
[Extends(Base)]
internal sealed class BlockTransform(BlockCipher cipher, PaddingMode padding, bool encrypting)
{
    private const string Base = Types.Net + "UniversalCryptoTransform";

    // Any block may turn out to be the last, whose padding must not be given out.
    private readonly bool _holdsBack = !encrypting && padding is not (PaddingMode.None or PaddingMode.Zeros);
    private byte[] _held = [];

    private int BlockSize => cipher.BlockSizeInBytes;

    [Replaces(Base, "get_InputBlockSize")]
    [Replaces(Base, "get_OutputBlockSize")]
    public static int BlockSizeOf(object transform) => ((BlockTransform)transform).BlockSize;

    public int UncheckedTransformBlock(ReadOnlySpan<byte> input, Span<byte> output)
    {
        if (!_holdsBack)
            return cipher.Transform(input, output);
        byte[] ready = [.. _held, .. input[..^BlockSize]];
        _held = input[^BlockSize..].ToArray();
        return cipher.Transform(ready, output);
    }

    public byte[] UncheckedTransformFinalBlock(byte[] buffer, int offset, int count)
    {
        byte[] input = [.. _held, .. buffer.AsSpan(offset, count)];
        _held = [];

        // Unlike a one-shot call, a transform decrypts nothing to nothing.
        if (input.Length == 0 && !encrypting)
        {
            cipher.TransformFinal([], []);
            return [];
        }

        var output = new byte[input.Length + BlockSize];
        _ = encrypting ? Encrypt(cipher, padding, input, output, out var written) : Decrypt(cipher, padding, input, output, out written);
        return output[..written];
    }

    public void Dispose(bool disposing)
    {
        if (disposing)
            cipher.Dispose();
    }

    [Calls(Types.Net + "UniversalCryptoOneShot", "OneShotEncrypt")]
    private static extern bool Encrypt(object cipher, PaddingMode padding, ReadOnlySpan<byte> input, Span<byte> output, out int written);

    [Calls(Types.Net + "UniversalCryptoOneShot", "OneShotDecrypt")]
    private static extern bool Decrypt(object cipher, PaddingMode padding, ReadOnlySpan<byte> input, Span<byte> output, out int written);
}
