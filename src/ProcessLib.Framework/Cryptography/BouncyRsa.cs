using System.Formats.Asn1;
using System.Security.Cryptography;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Encodings;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Crypto.Signers;

namespace ProcessLib.Framework.Cryptography;

/// <summary>What <see cref="RSA.Create()"/> gives. The base class does the hashing and the formats of keys.</summary>
internal sealed class BouncyRsa : RSA
{
    private RsaKeyParameters? _key;
    private bool _disposed;

    public BouncyRsa() => (LegalKeySizesValue, KeySizeValue) = ([new KeySizes(512, RsaKeys.MaxBits, 8)], 2048);

    public override int KeySize
    {
        set
        {
            if (value == KeySize)
                return;
            base.KeySize = value;
            ObjectDisposedException.ThrowIf(_disposed, this);
            _key = null;
        }
    }

    public bool IsPublicOnly => _key is { IsPrivate: false };

    // Making a key takes seconds, and most objects are given one before they need it.
    private RsaKeyParameters Key
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _key ??= RsaKeys.Generate(KeySize);
        }
    }

    private int KeyBytes => (KeySize + 7) / 8;

    [Replaces(Types.Net + "RSA", "Create")]
    public static RSA New() => new BouncyRsa();

    public override RSAParameters ExportParameters(bool includePrivateParameters) => RsaKeys.Export(Key, includePrivateParameters);

    public override void ImportParameters(RSAParameters parameters)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _key = RsaKeys.Import(parameters);
        KeySizeValue = _key.Modulus.BitLength;
    }

    public override byte[] Encrypt(byte[] data, RSAEncryptionPadding padding)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(padding);
        return Process(padding, encrypting: true, RsaKeys.Public(Key), data);
    }

    public override byte[] Decrypt(byte[] data, RSAEncryptionPadding padding)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(padding);
        return data.Length == KeyBytes
            ? Process(padding, encrypting: false, RsaKeys.Private(Key), data)
            : throw new CryptographicException($"The data to decrypt has {data.Length} bytes, and this key needs {KeyBytes}.");
    }

    public override byte[] SignHash(byte[] hash, HashAlgorithmName hashAlgorithm, RSASignaturePadding padding)
    {
        ArgumentNullException.ThrowIfNull(hash);
        var size = Hashes.SizeOf(hashAlgorithm);
        ArgumentNullException.ThrowIfNull(padding);
        if (hash.Length != size)
            throw new CryptographicException($"A hash made with {hashAlgorithm} has {size} bytes, and this has {hash.Length}.");
        if (padding.Mode == RSASignaturePaddingMode.Pkcs1)
            return Process(RSAEncryptionPadding.Pkcs1, encrypting: true, RsaKeys.Private(Key), DigestInfo(hash, hashAlgorithm));
        try
        {
            return Pss(signing: true, RsaKeys.Private(Key), hash, hashAlgorithm).GenerateSignature();
        }
        catch (ArgumentException error)
        {
            throw new CryptographicException($"The key is too small for a PSS signature with {hashAlgorithm}.", error);
        }
    }

    public override bool VerifyHash(byte[] hash, byte[] signature, HashAlgorithmName hashAlgorithm, RSASignaturePadding padding)
    {
        ArgumentNullException.ThrowIfNull(hash);
        ArgumentNullException.ThrowIfNull(signature);
        var size = Hashes.SizeOf(hashAlgorithm);
        ArgumentNullException.ThrowIfNull(padding);
        var key = RsaKeys.Public(Key);
        if (hash.Length != size || signature.Length != KeyBytes)
            return false;
        try
        {
            return padding.Mode == RSASignaturePaddingMode.Pss
                ? Pss(signing: false, key, hash, hashAlgorithm).VerifySignature(signature)
                : CryptographicOperations.FixedTimeEquals(
                    Process(RSAEncryptionPadding.Pkcs1, encrypting: false, key, signature), DigestInfo(hash, hashAlgorithm));
        }
        catch (Exception error) when (error is CryptographicException or CryptoException or ArgumentException)
        {
            return false;
        }
    }

    protected override void Dispose(bool disposing)
    {
        (_key, _disposed) = (null, true);
        base.Dispose(disposing);
    }

    private static byte[] Process(RSAEncryptionPadding padding, bool encrypting, RsaKeyParameters key, byte[] data)
    {
        using var digest = padding.Mode == RSAEncryptionPaddingMode.Oaep ? new FrameworkDigest(padding.OaepHashAlgorithm) : null;
        IAsymmetricBlockCipher cipher = digest is null
            ? new Pkcs1Encoding(new RsaBlindedEngine())
            : new OaepEncoding(new RsaBlindedEngine(), digest);
        cipher.Init(encrypting, key);
        if (encrypting && data.Length > cipher.GetInputBlockSize())
            throw new CryptographicException($"{data.Length} bytes are too many for this key with {padding} padding.");
        try
        {
            return cipher.ProcessBlock(data, 0, data.Length);
        }
        catch (CryptoException)
        {
            // Which check failed stays untold, as it would help an attacker.
            throw new CryptographicException("The data was not encrypted with this key and padding.");
        }
    }

    private static PssSigner Pss(bool signing, RsaKeyParameters key, byte[] hash, HashAlgorithmName name)
    {
        var signer = PssSigner.CreateRawSigner(new RsaBlindedEngine(), new FrameworkDigest(name));
        signer.Init(signing, key);
        signer.BlockUpdate(hash);
        return signer;
    }

    // BouncyCastle's signer would write this too, with its tables of every hash's identifier.
    private static byte[] DigestInfo(byte[] hash, HashAlgorithmName name)
    {
        var writer = new AsnWriter(AsnEncodingRules.DER);
        using (writer.PushSequence())
        {
            using (writer.PushSequence())
            {
                writer.WriteObjectIdentifier(HashOids.Of(name.Name)!);
                writer.WriteNull();
            }

            writer.WriteOctetString(hash);
        }

        return writer.Encode();
    }
}
