using System.Buffers.Binary;
using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Macs;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math.EC.Rfc7748;
using Aead = Org.BouncyCastle.Crypto.Modes.ChaCha20Poly1305;

namespace ProcessLib.Conformance;

/// <summary>One direction of a Noise session.</summary>
internal sealed class NoiseCipher(byte[] key)
{
    private ulong _count;

    public byte[] Apply(bool encrypts, byte[] input, byte[]? associated = null)
    {
        var (aead, nonce) = (new Aead(), new byte[12]);
        BinaryPrimitives.WriteUInt64LittleEndian(nonce.AsSpan(4), _count++);
        aead.Init(encrypts, new AeadParameters(new KeyParameter(key), 128, nonce, associated));
        var output = new byte[aead.GetOutputSize(input.Length)];
        aead.DoFinal(output, aead.ProcessBytes(input, 0, input.Length, output, 0));
        return output;
    }
}

/// <summary>The XX handshake. It shares no code with the reference host's, so that one mistake cannot pass on both sides.</summary>
internal sealed class Noise
{
    private readonly byte[] _static = RandomNumberGenerator.GetBytes(32);
    private readonly byte[] _ephemeral = RandomNumberGenerator.GetBytes(32);
    private byte[] _hash = Hash("Noise_XX_25519_ChaChaPoly_BLAKE2s"u8.ToArray());
    private byte[] _chain;
    private byte[] _theirEphemeral = [];
    private NoiseCipher? _cipher;

    public Noise()
    {
        _chain = _hash;
        Absorb([]);
    }

    public byte[] StaticKey => PublicOf(_static);

    public byte[] TheirStaticKey { get; private set; } = [];

    public byte[] WriteFirst() => [.. Absorb(PublicOf(_ephemeral)), .. Absorb([])];

    public void ReadFirst(byte[] message)
    {
        _theirEphemeral = Absorb(message[..32]);
        Absorb(message[32..]);
    }

    public byte[] WriteSecond(byte[] payload)
    {
        var ephemeral = Absorb(PublicOf(_ephemeral));
        Agree(_ephemeral, _theirEphemeral);
        return [.. ephemeral, .. WriteThird(payload)];
    }

    public byte[] ReadSecond(byte[] message)
    {
        Agree(_ephemeral, _theirEphemeral = Absorb(message[..32]));
        return ReadThird(message[32..]);
    }

    // The second message ends as the third does: the sender's static key, its agreement with the other's ephemeral key, and a payload.
    public byte[] WriteThird(byte[] payload)
    {
        var key = Seal(StaticKey);
        Agree(_static, _theirEphemeral);
        return [.. key, .. Seal(payload)];
    }

    public byte[] ReadThird(byte[] message)
    {
        Agree(_ephemeral, TheirStaticKey = Open(message[..48]));
        return Open(message[48..]);
    }

    public (NoiseCipher FromInitiator, NoiseCipher FromResponder) Split()
    {
        var (first, second) = Derive([]);
        return (new NoiseCipher(first), new NoiseCipher(second));
    }

    private static byte[] PublicOf(byte[] secret)
    {
        var key = new byte[32];
        X25519.GeneratePublicKey(secret, key);
        return key;
    }

    private static byte[] Hash(byte[] data)
    {
        var (digest, hash) = (new Blake2sDigest(), new byte[32]);
        digest.BlockUpdate(data);
        digest.DoFinal(hash);
        return hash;
    }

    private static byte[] Mac(byte[] key, byte[] data)
    {
        var (mac, tag) = (new HMac(new Blake2sDigest()), new byte[32]);
        mac.Init(new KeyParameter(key));
        mac.BlockUpdate(data);
        mac.DoFinal(tag);
        return tag;
    }

    private byte[] Absorb(byte[] data)
    {
        _hash = Hash([.. _hash, .. data]);
        return data;
    }

    private (byte[] First, byte[] Second) Derive(byte[] material)
    {
        var key = Mac(_chain, material);
        var first = Mac(key, [1]);
        return (first, Mac(key, [.. first, 2]));
    }

    private void Agree(byte[] secret, byte[] theirs)
    {
        var shared = new byte[32];
        X25519.ScalarMult(secret, theirs, shared);
        (_chain, var key) = Derive(shared);
        _cipher = new NoiseCipher(key);
    }

    private byte[] Seal(byte[] plain) => Absorb(_cipher!.Apply(encrypts: true, plain, _hash));

    private byte[] Open(byte[] sealedBytes)
    {
        var plain = _cipher!.Apply(encrypts: false, sealedBytes, _hash);
        Absorb(sealedBytes);
        return plain;
    }
}
