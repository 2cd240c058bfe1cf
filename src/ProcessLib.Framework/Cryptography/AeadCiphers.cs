using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Modes;
using Bytes = System.ReadOnlySpan<byte>;
using ChaCha20Poly1305 = System.Security.Cryptography.ChaCha20Poly1305;

namespace ProcessLib.Framework.Cryptography;

/// <summary>Fills in the three ciphers that authenticate. The framework still checks the sizes of keys, nonces and tags.</summary>
internal static class AeadCiphers
{
    private const string Gcm = Types.Net + nameof(AesGcm);
    private const string Ccm = Types.Net + nameof(AesCcm);
    private const string ChaCha = Types.Net + nameof(ChaCha20Poly1305);

    [Replaces(Gcm, "get_IsSupported")]
    [Replaces(Ccm, "get_IsSupported")]
    [Replaces(ChaCha, "get_IsSupported")]
    public static bool IsSupported() => true;

    [Replaces(Gcm, "ThrowIfNotSupported")]
    [Replaces(Ccm, "ThrowIfNotSupported")]
    [Replaces(ChaCha, "ThrowIfNotSupported")]
    public static void Allow()
    {
    }

    [Replaces(Gcm, "ImportKey")]
    public static void ImportKey(AesGcm owner, Bytes key) =>
        AeadKey.Attach(owner, key, () => new GcmBlockCipher(new AesEngine()));

    [Replaces(Gcm, "EncryptCore")]
    public static void Encrypt(AesGcm owner, Bytes nonce, Bytes plain, Span<byte> secret, Span<byte> tag, Bytes associated) =>
        AeadKey.Of(owner).Encrypt(nonce, plain, secret, tag, associated);

    [Replaces(Gcm, "DecryptCore")]
    public static void Decrypt(AesGcm owner, Bytes nonce, Bytes secret, Bytes tag, Span<byte> plain, Bytes associated) =>
        AeadKey.Of(owner).Decrypt(nonce, secret, tag, plain, associated);

    [Replaces(Gcm, "Dispose")]
    public static void Dispose(AesGcm owner) => AeadKey.Detach(owner);

    [Replaces(Ccm, "ImportKey")]
    public static void ImportKey(AesCcm owner, Bytes key) =>
        AeadKey.Attach(owner, key, () => new CcmBlockCipher(new AesEngine()));

    [Replaces(Ccm, "EncryptCore")]
    public static void Encrypt(AesCcm owner, Bytes nonce, Bytes plain, Span<byte> secret, Span<byte> tag, Bytes associated) =>
        AeadKey.Of(owner).Encrypt(nonce, plain, secret, tag, associated);

    [Replaces(Ccm, "DecryptCore")]
    public static void Decrypt(AesCcm owner, Bytes nonce, Bytes secret, Bytes tag, Span<byte> plain, Bytes associated) =>
        AeadKey.Of(owner).Decrypt(nonce, secret, tag, plain, associated);

    [Replaces(Ccm, "Dispose")]
    public static void Dispose(AesCcm owner) => AeadKey.Detach(owner);

    [Replaces(ChaCha, "ImportKey")]
    public static void ImportKey(ChaCha20Poly1305 owner, Bytes key) =>
        AeadKey.Attach(owner, key, () => new Org.BouncyCastle.Crypto.Modes.ChaCha20Poly1305());

    [Replaces(ChaCha, "EncryptCore")]
    public static void Encrypt(ChaCha20Poly1305 owner, Bytes nonce, Bytes plain, Span<byte> secret, Span<byte> tag, Bytes associated) =>
        AeadKey.Of(owner).Encrypt(nonce, plain, secret, tag, associated);

    [Replaces(ChaCha, "DecryptCore")]
    public static void Decrypt(ChaCha20Poly1305 owner, Bytes nonce, Bytes secret, Bytes tag, Span<byte> plain, Bytes associated) =>
        AeadKey.Of(owner).Decrypt(nonce, secret, tag, plain, associated);

    [Replaces(ChaCha, "Dispose")]
    public static void Dispose(ChaCha20Poly1305 owner) => AeadKey.Detach(owner);
}
