using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Modes;
using Org.BouncyCastle.Crypto.Parameters;

namespace ProcessLib.Framework.Cryptography;

/// <summary>The key of an authenticating cipher. The browser's classes have no field for one, so a table holds it.</summary>
internal sealed class AeadKey(byte[] key, Func<IAeadCipher> create)
{
    private static readonly ConditionalWeakTable<object, AeadKey> Keys = [];

    public static void Attach(object owner, ReadOnlySpan<byte> key, Func<IAeadCipher> create) =>
        Keys.Add(owner, new(key.ToArray(), create));

    public static AeadKey Of(object owner) =>
        Keys.TryGetValue(owner, out var key) ? key : throw new ObjectDisposedException(owner.GetType().Name);

    public static void Detach(object owner)
    {
        if (Keys.Remove(owner, out var key))
            key.Clear();
    }

    public void Encrypt(
        ReadOnlySpan<byte> nonce, ReadOnlySpan<byte> plain, Span<byte> secret, Span<byte> tag, ReadOnlySpan<byte> associated)
    {
        var cipher = Start(encrypting: true, nonce, tag.Length, associated);
        var output = new byte[plain.Length + tag.Length].AsSpan();
        try
        {
            cipher.DoFinal(output[cipher.ProcessBytes(plain, output)..]);
        }
        catch (InvalidOperationException error)
        {
            // In CCM, a longer nonce leaves fewer bytes to count the message's length in.
            throw new CryptographicException("The message is too long for a nonce of this size.", error);
        }

        output[..plain.Length].CopyTo(secret);
        output[plain.Length..].CopyTo(tag);
    }

    public void Decrypt(
        ReadOnlySpan<byte> nonce, ReadOnlySpan<byte> secret, ReadOnlySpan<byte> tag, Span<byte> plain, ReadOnlySpan<byte> associated)
    {
        var cipher = Start(encrypting: false, nonce, tag.Length, associated);
        byte[] input = [.. secret, .. tag];
        try
        {
            cipher.DoFinal(plain[cipher.ProcessBytes(input, plain)..]);
        }
        catch (Exception error) when (error is InvalidCipherTextException or InvalidOperationException)
        {
            CryptographicOperations.ZeroMemory(plain);
            throw new AuthenticationTagMismatchException();
        }
    }

    private void Clear() => CryptographicOperations.ZeroMemory(key);

    // A used cipher refuses to encrypt with the same nonce again, which the desktop allows.
    private IAeadCipher Start(bool encrypting, ReadOnlySpan<byte> nonce, int tagSize, ReadOnlySpan<byte> associated)
    {
        var cipher = create();
        cipher.Init(encrypting, new AeadParameters(new KeyParameter(key), tagSize * 8, nonce.ToArray(), associated.ToArray()));
        return cipher;
    }
}
