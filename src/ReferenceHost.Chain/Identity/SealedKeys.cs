using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>A keyfile as it lies on disk (KEY-1), with its three secrets encrypted (KEY-3).</summary>
internal sealed record SealedKeys(string Name, IReadOnlyList<string> Routers, byte[] Salt, byte[] Net, byte[] Jwt, byte[] File)
{
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int MostFileBytes = 1 << 20;

    /// <exception cref="FormatException">It is in none of the forms.</exception>
    public static SealedKeys Read(string path)
    {
        if (new FileInfo(path).Length > MostFileBytes)
            throw new FormatException("It is far too large.");
        var bytes = System.IO.File.ReadAllBytes(path);
        var decoded = new byte[bytes.Length];
        if (Convert.TryFromBase64String(Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF'), decoded, out var length))
            bytes = decoded[..length];
        var keys = Json.TryDeserialize<(string, List<string>, byte[], byte[], byte[], byte[])>(bytes, out var json)
            ? new SealedKeys(json.Item1, json.Item2, json.Item3, json.Item4, json.Item5, json.Item6)
            : ReadBincode(bytes);
        if (!keys.Routers.Append(keys.Name).All(ChainNames.IsName))
            throw new FormatException("A name in it is not valid.");
        return keys.Net.Length >= NonceBytes + TagBytes ? keys : throw new FormatException("Its key is cut short.");
    }

    public static byte[] Seal(byte[] secret, byte[] diskKey)
    {
        var (nonce, hidden, tag) = (RandomNumberGenerator.GetBytes(NonceBytes), new byte[secret.Length], new byte[TagBytes]);
        using var aes = new AesGcm(diskKey, TagBytes);
        aes.Encrypt(nonce, secret, hidden, tag);
        return [.. nonce, .. hidden, .. tag];
    }

    /// <summary>Gives null if that is not its key.</summary>
    public static byte[]? Open(byte[] field, byte[] diskKey)
    {
        var secret = new byte[field.Length - NonceBytes - TagBytes];
        using var aes = new AesGcm(diskKey, TagBytes);
        try
        {
            aes.Decrypt(field.AsSpan(..NonceBytes), field.AsSpan(NonceBytes..^TagBytes), field.AsSpan(^TagBytes..), secret);
            return secret;
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => Json.Serialize((Name, Routers, Salt, Net, Jwt, File));

    // Each string and list starts with its length, as eight bytes.
    private static SealedKeys ReadBincode(ReadOnlyMemory<byte> rest)
    {
        return new(Text(), [.. Enumerable.Range(0, Count()).Select(_ => Text())], Bytes(), Bytes(), Bytes(), Bytes());

        string Text() => Encoding.UTF8.GetString(Bytes());

        byte[] Bytes() => Take((ulong)Count());

        int Count() => BinaryPrimitives.ReadUInt64LittleEndian(Take(sizeof(ulong))) is var count && count <= (ulong)rest.Length
            ? (int)count
            : throw Unknown();

        byte[] Take(ulong count)
        {
            var taken = count <= (ulong)rest.Length ? rest[..(int)count].ToArray() : throw Unknown();
            rest = rest[taken.Length..];
            return taken;
        }

        static FormatException Unknown() => new("It is not a JSON array of six, nor that in base64 or bincode.");
    }
}
