using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace ProcessLib.ReferenceHost;

/// <summary>A node's name and secret key, in the file in which Hyperdrive keeps them under a password.</summary>
public sealed class Keyfile
{
    /// <summary>What the file is called in a node's home.</summary>
    public const string FileName = ".keys";

    private const int KeyBytes = 32;
    private const int Rounds = 1_000_000;

    // PKCS#8 version 2 around the seed and before the public key, and the same as older versions of Hyperdrive wrote it (KEY-4).
    private static readonly (byte[] Start, byte[] Middle)[] Wrappings =
    [
        (Convert.FromHexString("3051020101300506032b657004220420"), Convert.FromHexString("812100")),
        (Convert.FromHexString("3053020101300506032b657004220420"), Convert.FromHexString("a123032100")),
    ];

    private readonly byte[] _seed;

    /// <summary>Makes one in memory.</summary>
    /// <param name="name">The node's name.</param>
    /// <param name="routers">Its routers, which a direct node has none of.</param>
    /// <param name="key">Its <see cref="NetOptions.Key"/>. Defaults to a new one.</param>
    public Keyfile(string name, IEnumerable<string>? routers = null, byte[]? key = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (key is { Length: not KeyBytes })
            throw new ArgumentException($"A networking key has {KeyBytes} bytes.", nameof(key));
        (Name, Routers, _seed) = (name, [.. routers ?? []], key is null ? RandomNumberGenerator.GetBytes(KeyBytes) : [.. key]);
        PublicKey = "0x" + Convert.ToHexStringLower(PublicKeyOf(_seed));
    }

    /// <summary>The node's name.</summary>
    public string Name { get; }

    /// <summary>The node's routers when the file was written. What the chain says counts for more.</summary>
    public IReadOnlyList<string> Routers { get; }

    /// <summary>The key that the chain must list for the node, in hex with <c>0x</c>.</summary>
    public string PublicKey { get; }

    /// <summary>Opens a <c>.keys</c> file of any version of Hyperdrive, or a backup of one, which ends in <c>.keyfile</c>.</summary>
    /// <exception cref="IOException">It cannot be read or is damaged, or the password is wrong.</exception>
    public static Keyfile Load(string path, string password)
    {
        ArgumentNullException.ThrowIfNull(password);
        try
        {
            var file = SealedKeys.Read(path);

            // A fake node's file is locked with the password itself.
            var key = SealedKeys.Open(file.Net, DiskKey(PasswordHash.Of(password, file.Name), file.Salt))
                ?? SealedKeys.Open(file.Net, DiskKey(password, file.Salt))
                ?? throw new IOException($"The password does not open {path}, the keyfile of {file.Name}. Check it, and try again.");
            return new(file.Name, file.Routers, Unwrap(key));
        }
        catch (FormatException e)
        {
            throw new IOException($"{path} is not a keyfile, or is damaged: {e.Message} Restore it from a backup.", e);
        }
    }

    /// <summary>Gives the secret key, for <see cref="NetOptions.Key"/>.</summary>
    public byte[] ExportKey() => [.. _seed];

    /// <summary>Writes a <c>.keys</c> file that only its owner can read. It replaces one that is there, in one step.</summary>
    /// <exception cref="IOException">It cannot be written.</exception>
    public void Save(string path, string password)
    {
        ArgumentException.ThrowIfNullOrEmpty(password);
        var salt = RandomNumberGenerator.GetBytes(KeyBytes);
        var diskKey = DiskKey(PasswordHash.Of(password, Name), salt);

        // The last two are Hyperdrive's secret for logins, which has only two bytes when it makes one, and a key that it does not use.
        var file = new SealedKeys(
            Name,
            Routers,
            salt,
            SealedKeys.Seal([.. Wrappings[0].Start, .. _seed, .. Wrappings[0].Middle, .. PublicKeyOf(_seed)], diskKey),
            SealedKeys.Seal(RandomNumberGenerator.GetBytes(KeyBytes), diskKey),
            SealedKeys.Seal(RandomNumberGenerator.GetBytes(KeyBytes), diskKey));
        PrivateFile.Replace(path, file.ToBytes());
    }

    private static byte[] DiskKey(string password, byte[] salt) =>
        Rfc2898DeriveBytes.Pbkdf2(Encoding.UTF8.GetBytes(password), salt, Rounds, HashAlgorithmName.SHA256, KeyBytes);

    private static byte[] PublicKeyOf(byte[] seed)
    {
        var key = new byte[KeyBytes];
        Ed25519.GeneratePublicKey(seed, key);
        return key;
    }

    private static byte[] Unwrap(byte[] wrapped)
    {
        foreach (var (start, middle) in Wrappings.Where(wrapping => wrapped.Length >= wrapping.Start.Length + KeyBytes))
        {
            var seed = wrapped.AsSpan(start.Length, KeyBytes).ToArray();
            if (wrapped.AsSpan().SequenceEqual([.. start, .. seed, .. middle, .. PublicKeyOf(seed)]))
                return seed;
        }

        throw new FormatException("Its key is not Ed25519 in PKCS#8 version 2, with the public key of its seed.");
    }
}
