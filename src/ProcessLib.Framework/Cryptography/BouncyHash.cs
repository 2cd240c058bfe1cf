using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Utilities;

namespace ProcessLib.Framework.Cryptography;

/// <summary>A digest of BouncyCastle's, in the shape that the framework's hashes have.</summary>
[Extends(Types.Net + "HashProvider")]
internal sealed class BouncyHash(IDigest digest)
{
    public int HashSizeInBytes => digest.GetDigestSize();

    public void AppendHashData(ReadOnlySpan<byte> data) => digest.BlockUpdate(data);

    public int FinalizeHashAndReset(Span<byte> destination) => digest.DoFinal(destination);

    public int GetCurrentHash(Span<byte> destination) => Copy().DoFinal(destination);

    public object Clone() => new BouncyHash(Copy());

    public void Reset() => digest.Reset();

    public void Dispose(bool disposing)
    {
        if (disposing)
            digest.Reset();
    }

    private IDigest Copy() => (IDigest)((IMemoable)digest).Copy();
}
