using System.Buffers.Binary;
using System.Security.Cryptography;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Parameters;
using ManagedCipher = Org.BouncyCastle.Crypto.Modes.ChaCha20Poly1305;

namespace ProcessLib.ReferenceHost;

/// <summary>Noise's ChaChaPoly cipher for one direction: a key, and a nonce that counts (HSK-6).</summary>
/// <param name="key">32 bytes.</param>
/// <param name="isManaged">Whether to do without the system's cipher, which is much faster but which older systems lack.</param>
internal sealed class CipherState(byte[] key, bool isManaged) : IDisposable
{
    public const int TagBytes = 16;

    private readonly ChaCha20Poly1305? _system = isManaged ? null : new(key);
    private readonly byte[] _nonce = new byte[12];
    private ulong _count;

    /// <summary>Gives the length of the ciphertext.</summary>
    public int Encrypt(ReadOnlySpan<byte> plain, Span<byte> cipher, byte[]? associated = null)
    {
        NextNonce();
        if (_system is null)
            RunManaged(encrypt: true, plain, cipher, associated);
        else
            _system.Encrypt(_nonce, plain, cipher[..plain.Length], cipher.Slice(plain.Length, TagBytes), associated);
        return plain.Length + TagBytes;
    }

    /// <summary>Gives the length of the plaintext.</summary>
    /// <exception cref="InvalidDataException">It is not genuine, or is too long for <paramref name="plain"/>.</exception>
    public int Decrypt(ReadOnlySpan<byte> cipher, Span<byte> plain, byte[]? associated = null)
    {
        var length = cipher.Length - TagBytes;
        if (length < 0 || length > plain.Length)
            throw new InvalidDataException("A frame has the wrong length.");
        NextNonce();
        try
        {
            if (_system is null)
                RunManaged(encrypt: false, cipher, plain, associated);
            else
                _system.Decrypt(_nonce, cipher[..length], cipher[length..], plain[..length], associated);
            return length;
        }
        catch (Exception e) when (e is CryptographicException or InvalidCipherTextException)
        {
            throw new InvalidDataException("A frame does not decrypt.", e);
        }
    }

    public void Dispose() => _system?.Dispose();

    private void NextNonce() => BinaryPrimitives.WriteUInt64LittleEndian(_nonce.AsSpan(4), checked(_count++));

    private void RunManaged(bool encrypt, ReadOnlySpan<byte> input, Span<byte> output, byte[]? associated)
    {
        var cipher = new ManagedCipher();
        cipher.Init(encrypt, new AeadParameters(new KeyParameter(key), 8 * TagBytes, _nonce, associated));
        cipher.DoFinal(output[cipher.ProcessBytes(input, output)..]);
    }
}
