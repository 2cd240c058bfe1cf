using System.Security.Cryptography;
using System.Text;
using Newtonsoft.Json.Linq;
using Org.BouncyCastle.Crypto.Digests;

namespace ProcessLib.Eth;

/// <summary>
/// Reads a key as process_lib stores it: its <c>EncryptedSignerData</c> or <c>KeyStorage</c>. That is weak, so we write none.
/// </summary>
internal static class StoredSigner
{
    private const int Rounds = 10_000;
    private const int SaltEnd = 16, NonceEnd = 28, KeyEnd = 60, Length = 76;

    /// <summary>Gives null for JSON of another kind.</summary>
    public static EthKey? Read(JObject root, string password)
    {
        var signer = (root["data"] ?? root["signer"] ?? root) as JObject;
        var key = signer?["encrypted_data"] is { } data ? new EthKey(Decrypt(BytesOf(data), password))
            : signer?["private_key_hex"] is JValue { Value: string hex } ? EthKey.Parse(hex)
            : null;
        return key is null || key.Address.ToString().Equals(signer!["address"]?.ToString(), StringComparison.OrdinalIgnoreCase)
            ? key
            : throw new FormatException("The stored signer's address is missing, or is not that of its key.");
    }

    private static byte[] BytesOf(JToken data) =>
        data is JArray { Count: Length } items && items.All(item => item is JValue { Value: long and >= 0 and <= byte.MaxValue })
            ? [.. items.Select(item => (byte)(long)((JValue)item).Value!)]
            : throw new FormatException($"The stored signer's encrypted_data is not a list of {Length} bytes.");

    private static byte[] Decrypt(byte[] data, string password)
    {
        var (sha3, pad) = (new Sha3Digest(256), new byte[32]);
        var salt = data[..SaltEnd];
        Hash(salt, Encoding.UTF8.GetBytes(password), pad);
        for (var i = 0; i < Rounds; i++)
            Hash(pad, salt, pad);

        var tag = new byte[32];
        Hash(data[..KeyEnd], pad, tag);
        if (!CryptographicOperations.FixedTimeEquals(tag.AsSpan(0, Length - KeyEnd), data.AsSpan(KeyEnd)))
            throw EthKey.WrongPassword();
        return [.. pad.Select((padding, i) => (byte)(data[NonceEnd + i] ^ padding ^ data[SaltEnd + (i % (NonceEnd - SaltEnd))] ^ i))];

        void Hash(byte[] first, byte[] second, byte[] into)
        {
            sha3.BlockUpdate(first, 0, first.Length);
            sha3.BlockUpdate(second, 0, second.Length);
            sha3.DoFinal(into, 0);
        }
    }
}
