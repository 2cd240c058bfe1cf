using System.Security.Cryptography;
using Nethereum.KeyStore.Crypto;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace ProcessLib.Eth;

public sealed partial class EthKey
{
    // Four times what wallets ask for, so that a file cannot take all the memory or time.
    private const long MostScryptWork = 1 << 23;
    private const long MostRounds = 1 << 22;
    private const int BlockSize = 8;

    /// <summary>Opens a Web3 Secret Storage file, as geth, Foundry and other wallets write, or a signer that process_lib stored.</summary>
    /// <param name="json">The file's text.</param>
    /// <param name="password">Its password.</param>
    /// <exception cref="FormatException">It is no such file, or the password is wrong.</exception>
    public static EthKey FromKeystore(string json, string password)
    {
        ArgumentNullException.ThrowIfNull(json);
        ArgumentNullException.ThrowIfNull(password);
        try
        {
            var root = JObject.Parse(json);
            return root.GetValue("crypto", StringComparison.OrdinalIgnoreCase) is JObject crypto
                ? new(Decrypt(crypto, password))
                : StoredSigner.Read(root, password) ?? throw Damaged("crypto");
        }
        catch (DecryptionException)
        {
            throw WrongPassword();
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
        {
            // The text is not quoted: it may be a bare key that was given by mistake.
            throw new FormatException("The text is not a keystore in the form of Web3 Secret Storage, version 3.");
        }
    }

    /// <summary>Encrypts the key as a Web3 Secret Storage file, and gives its text.</summary>
    /// <param name="password">What opens it.</param>
    /// <param name="cost">
    /// scrypt's N: a power of two, and the KiB of memory that each try at the password takes. Foundry uses 8,192, and geth 262,144.
    /// </param>
    public string ToKeystore(string password, int cost = 8192)
    {
        ArgumentException.ThrowIfNullOrEmpty(password);
        if (cost is < 1024 or > (int)(MostScryptWork / BlockSize) || !int.IsPow2(cost))
            throw new ArgumentOutOfRangeException(nameof(cost), "The cost is a power of two, from 1,024 to 1,048,576.");
        var (crypto, salt, iv) = (new KeyStoreCrypto(), RandomNumberGenerator.GetBytes(32), RandomNumberGenerator.GetBytes(16));
        var derived = crypto.GenerateDerivedScryptKey(crypto.GetPasswordAsBytes(password), salt, cost, BlockSize, 1, 32);
        var secret = crypto.GenerateAesCtrCipher(iv, crypto.GenerateCipherKey(derived), _secret);
        return $$"""
            {
              "version": 3,
              "id": "{{Guid.NewGuid()}}",
              "address": "{{Convert.ToHexStringLower(Address.ToArray())}}",
              "crypto": {
                "cipher": "aes-128-ctr",
                "cipherparams": { "iv": "{{Convert.ToHexStringLower(iv)}}" },
                "ciphertext": "{{Convert.ToHexStringLower(secret)}}",
                "kdf": "scrypt",
                "kdfparams": { "dklen": 32, "n": {{cost}}, "r": {{BlockSize}}, "p": 1, "salt": "{{Convert.ToHexStringLower(salt)}}" },
                "mac": "{{Convert.ToHexStringLower(crypto.GenerateMac(derived, secret))}}"
              }
            }
            """;
    }

    internal static FormatException WrongPassword() => new("The password does not open the keystore.");

    private static FormatException Damaged(string field) =>
        new("The keystore's " + field + " is missing, out of range, or not one that Web3 Secret Storage has.");

    private static byte[] Decrypt(JObject crypto, string password)
    {
        if (Text("cipher") != "aes-128-ctr")
            throw Damaged("cipher");
        var (mac, iv, secret, salt) = (Bytes("mac"), Bytes("cipherparams.iv"), Bytes("ciphertext"), Bytes("kdfparams.salt"));
        var length = Count("kdfparams.dklen", 64) is >= 32 and var enough ? enough : throw Damaged("kdfparams.dklen");
        if (Text("kdf") == "pbkdf2" && Text("kdfparams.prf") == "hmac-sha256")
            return new KeyStoreCrypto().DecryptPbkdf2Sha256(password, mac, iv, secret, Count("kdfparams.c", MostRounds), salt, length);
        if (Text("kdf") != "scrypt")
            throw Damaged("kdf");
        var n = Count("kdfparams.n", MostScryptWork);
        var r = Count("kdfparams.r", Math.Min(MostScryptWork / n, 1024));
        var p = Count("kdfparams.p", Math.Min(MostScryptWork / n / r, 1024));
        return new KeyStoreCrypto().DecryptScrypt(password, mac, iv, secret, n, p, r, salt, length);

        string Text(string path) => crypto.SelectToken(path) is JValue { Value: string text } ? text : throw Damaged(path);

        byte[] Bytes(string path) =>
            Text(path) is var hex && Hex.FindProblem(hex, hex.Length / 2) is null ? Hex.ToBytes(hex) : throw Damaged(path);

        int Count(string path, long most) =>
            crypto.SelectToken(path) is JValue { Value: long number } && number > 0 && number <= most ? (int)number : throw Damaged(path);
    }
}
