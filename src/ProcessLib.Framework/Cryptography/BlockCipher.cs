using Org.BouncyCastle.Crypto.Modes;

namespace ProcessLib.Framework.Cryptography;

/// <summary>A keyed cipher in one mode and direction, which takes whole blocks and knows nothing of padding.</summary>
[Extends(Types.Net + "ILiteSymmetricCipher")]
internal sealed class BlockCipher(IBlockCipherMode cipher) : IDisposable
{
    private IBlockCipherMode? _cipher = cipher;

    public int BlockSizeInBytes { get; } = cipher.UnderlyingCipher.GetBlockSize();

    /// <summary>The block size, or in CFB mode the feedback size.</summary>
    public int PaddingSizeInBytes { get; } = cipher.GetBlockSize();

    private IBlockCipherMode Cipher => _cipher ?? throw new ObjectDisposedException("ICryptoTransform");

    public int Transform(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var (mode, step) = (Cipher, PaddingSizeInBytes);
        if (input.Overlaps(output, out var distance) && distance != 0)
            input = input.ToArray();
        for (var at = 0; at < input.Length; at += step)
            mode.ProcessBlock(input[at..], output[at..]);
        return input.Length;
    }

    public int TransformFinal(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var written = Transform(input, output);
        Cipher.Reset();
        return written;
    }

    public void Reset(ReadOnlySpan<byte> iv) => throw new NotSupportedException("The framework makes a new cipher for each IV.");

    public void Dispose() => _cipher = null;
}
