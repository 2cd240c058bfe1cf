using System.Security.Cryptography;
using Org.BouncyCastle.Crypto;

namespace ProcessLib.Framework.Cryptography;

/// <summary>A hash of the framework's for BouncyCastle's RSA paddings, so that a program carries each hash once.</summary>
internal sealed class FrameworkDigest(HashAlgorithmName name) : IDigest, IDisposable
{
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(name);

    public string AlgorithmName => name.Name!;

    public int GetDigestSize() => _hash.HashLengthInBytes;

    public int GetByteLength() => throw new NotSupportedException("The RSA paddings do not ask for a hash's block size.");

    public void Update(byte input) => _hash.AppendData(new ReadOnlySpan<byte>(in input));

    public void BlockUpdate(byte[] input, int inOff, int inLen) => _hash.AppendData(input, inOff, inLen);

    public void BlockUpdate(ReadOnlySpan<byte> input) => _hash.AppendData(input);

    public int DoFinal(byte[] output, int outOff) => DoFinal(output.AsSpan(outOff));

    public int DoFinal(Span<byte> output) => _hash.GetHashAndReset(output);

    public void Reset() => _hash.GetHashAndReset();

    public void Dispose() => _hash.Dispose();
}
