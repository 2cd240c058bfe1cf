using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math.EC.Rfc7748;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// One side of <c>Noise_XX_25519_ChaChaPoly_BLAKE2s</c> (HSK-1, HSK-2). The initiator writes, reads and writes; the responder does
/// the opposite; then both split.
/// </summary>
internal sealed class NoiseHandshake : IDisposable
{
    public const int KeyBytes = 32;

    private static readonly Token[][] Pattern = [[Token.E], [Token.E, Token.EE, Token.S, Token.ES], [Token.S, Token.SE]];

    private readonly bool _isInitiator;
    private readonly byte[] _static;
    private readonly byte[] _ephemeral;
    private byte[] _remoteEphemeral = [];
    private byte[] _chainingKey;
    private CipherState? _cipher;
    private int _step;

    /// <summary>With new keys and no prologue, as Hyperware has it.</summary>
    public NoiseHandshake(bool isInitiator)
        : this(isInitiator, RandomNumberGenerator.GetBytes(KeyBytes), RandomNumberGenerator.GetBytes(KeyBytes), prologue: [])
    {
    }

    public NoiseHandshake(bool isInitiator, byte[] staticKey, byte[] ephemeralKey, byte[] prologue)
    {
        (_isInitiator, _static, _ephemeral, LocalStatic) = (isInitiator, staticKey, ephemeralKey, PublicOf(staticKey));
        MixHash("Noise_XX_25519_ChaChaPoly_BLAKE2s"u8);
        _chainingKey = Hash;
        MixHash(prologue);
    }

    private enum Token
    {
        E,
        S,
        EE,
        ES,
        SE,
    }

    /// <inheritdoc cref="CipherState(byte[], bool)" path="/param[@name='isManaged']/node()"/>
    public bool IsManaged { get; init; } = !ChaCha20Poly1305.IsSupported;

    public byte[] LocalStatic { get; }

    public byte[] RemoteStatic { get; private set; } = [];

    public byte[] Hash { get; private set; } = [];

    public byte[] Write(ReadOnlySpan<byte> payload)
    {
        var message = new List<byte>();
        foreach (var token in Pattern[_step++])
        {
            if (token == Token.E)
                message.AddRange(MixHash(PublicOf(_ephemeral)));
            else if (token == Token.S)
                message.AddRange(Seal(LocalStatic));
            else
                MixKey(token);
        }

        return [.. message, .. Seal(payload)];
    }

    /// <summary>Gives the message's payload.</summary>
    /// <exception cref="InvalidDataException">It is not the next message of this handshake.</exception>
    public byte[] Read(ReadOnlySpan<byte> message)
    {
        foreach (var token in Pattern[_step++])
        {
            if (token == Token.E)
                _remoteEphemeral = MixHash(Take(ref message, KeyBytes)).ToArray();
            else if (token == Token.S)
                RemoteStatic = Open(Take(ref message, KeyBytes + CipherState.TagBytes));
            else
                MixKey(token);
        }

        return Open(message);
    }

    public (CipherState Send, CipherState Receive) Split()
    {
        var (first, second) = Derive([]);
        return (new(_isInitiator ? first : second, IsManaged), new(_isInitiator ? second : first, IsManaged));
    }

    public void Dispose() => _cipher?.Dispose();

    private static byte[] PublicOf(byte[] secret)
    {
        var key = new byte[KeyBytes];
        X25519.GeneratePublicKey(secret, key);
        return key;
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> message, int count)
    {
        var taken = message.Length >= count ? message[..count] : throw new InvalidDataException("A handshake message is too short.");
        message = message[count..];
        return taken;
    }

    private ReadOnlySpan<byte> MixHash(ReadOnlySpan<byte> data)
    {
        var digest = new Blake2sDigest();
        digest.BlockUpdate(Hash);
        digest.BlockUpdate(data);
        digest.DoFinal(Hash = new byte[KeyBytes]);
        return data;
    }

    private void MixKey(Token token)
    {
        // A token's first letter is the initiator's key.
        var (ours, theirs) = token == Token.EE ? (_ephemeral, _remoteEphemeral)
            : (token == Token.ES) == _isInitiator ? (_ephemeral, RemoteStatic)
            : (_static, _remoteEphemeral);
        var shared = new byte[KeyBytes];
        if (!X25519.CalculateAgreement(ours, theirs, shared))
            throw new InvalidDataException("A handshake key is weak.");
        (_chainingKey, var key) = Derive(shared);
        _cipher?.Dispose();
        _cipher = new CipherState(key, IsManaged);
    }

    private (byte[] First, byte[] Second) Derive(byte[] input)
    {
        var hkdf = new HkdfBytesGenerator(new Blake2sDigest());
        hkdf.Init(new HkdfParameters(input, _chainingKey, info: null));
        var output = new byte[2 * KeyBytes];
        hkdf.GenerateBytes(output);
        return (output[..KeyBytes], output[KeyBytes..]);
    }

    private ReadOnlySpan<byte> Seal(ReadOnlySpan<byte> plain)
    {
        if (_cipher is null)
            return MixHash(plain);
        var cipher = new byte[plain.Length + CipherState.TagBytes];
        _cipher.Encrypt(plain, cipher, Hash);
        return MixHash(cipher);
    }

    private byte[] Open(ReadOnlySpan<byte> cipher)
    {
        var plain = cipher.ToArray();
        var length = _cipher?.Decrypt(cipher, plain, Hash) ?? plain.Length;
        MixHash(cipher);
        return plain[..length];
    }
}
