using System.Security.Cryptography;

namespace ProcessLib.Framework.Cryptography;

/// <summary>The key of an <see cref="ECDsa"/> or an <see cref="ECDiffieHellman"/>, which is made when it is first needed.</summary>
internal sealed class CurveKeyHolder(ECAlgorithm owner)
{
    private CurveKey? _key;
    private bool _disposed;

    public static KeySizes[] LegalSizes => [new(256, 384, 128), new(521, 521, 0)];

    public int Bits { get; private set; } = 521;

    public CurveKey Key
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, owner);
            return _key ??= CurveKey.Generate(Curve.OfSize(Bits));
        }

        set
        {
            ObjectDisposedException.ThrowIf(_disposed, owner);
            (_key, Bits) = (value, value.Curve.Bits);
        }
    }

    public void Resize(int bits)
    {
        if (bits == Bits)
            return;
        if (bits is not (256 or 384 or 521))
            throw new CryptographicException($"A key has 256, 384 or 521 bits, not {bits}.");
        ObjectDisposedException.ThrowIf(_disposed, owner);
        (_key, Bits) = (null, bits);
    }

    public void Generate(ECCurve curve)
    {
        curve.Validate();
        Key = CurveKey.Generate(Curve.Of(curve));
    }

    public void Clear() => (_key, _disposed) = (null, true);
}
