using Nethereum.KeyStore.Crypto;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace ProcessLib.Eth;

public sealed partial class EthKey
{
    // Four times what wallets ask for, so that a file cannot take all the memory or time.
    private const long MostScryptWork = 1 << 23;
    private const long MostRounds = 1 << 22;

    /// <summary>Opens a Web3 Secret Storage file, as geth, Foundry and other wallets write.</summary>
    /// <param name="json">The file's text.</param>
    /// <param name="password">Its password.</param>
    /// <exception cref="FormatException">It is no such file, or the password is wrong.</exception>
    public static EthKey FromKeystore(string json, string password)
    {
        ArgumentNullException.ThrowIfNull(json);
        ArgumentNullException.ThrowIfNull(password);
        try
        {
            var crypto = JObject.Parse(json).GetValue("crypto", StringComparison.OrdinalIgnoreCase) as JObject ?? throw Damaged("crypto");
            return new(Decrypt(crypto, password));
        }
        catch (DecryptionException)
        {
            throw new FormatException("The password does not open the keystore.");
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
        {
            // The text is not quoted: it may be a bare key that was given by mistake.
            throw new FormatException("The text is not a keystore in the form of Web3 Secret Storage, version 3.");
        }
    }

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
