using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CsCheck;

namespace ProcessLib.Kit.Tests;

/// <summary>
/// The files here are made and read from the format's description, with a disk key that was worked out elsewhere (KEY-2).
/// </summary>
internal sealed class KeyfileTests : KitFixture
{
    // The first test vector of RFC 8032.
    private const string Seed = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
    private const string Public = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
    private const string Pkcs8 = "3051020101300506032b657004220420" + Seed + "812100" + Public;

    // Of alice.os with the password "secret".
    private const string LoginHash = "0xf0899873c48cdd1d93221d3fa7d63c44f5b65e532dc98b0c991964ca31432b9a";

    private static readonly byte[] Salt = [.. Enumerable.Repeat((byte)1, 32)];
    private static readonly byte[] DiskKey = Convert.FromHexString("de90f1be540446d5439e7c97348f030446dc54389936a70c42675651e397e781");

    [Test]
    public void Each_form_of_Hyperdrives_opens([Values("json", "backup", "bincode", "old key", "fake node")] string form)
    {
        var bytes = form switch
        {
            "json" => JsonOf(Seal(Pkcs8)),
            "backup" => Encoding.ASCII.GetBytes(Convert.ToBase64String(JsonOf(Seal(Pkcs8))) + "\n"),
            "bincode" => BincodeOf(Seal(Pkcs8)),
            "old key" => JsonOf(Seal("3053020101300506032b657004220420" + Seed + "a123032100" + Public)),
            _ => JsonOf(Seal(Pkcs8, Derive("secret", Salt))),
        };

        var keys = Load(bytes, "secret");

        Assert.That((keys.Name, keys.Routers.Single(), keys.PublicKey), Is.EqualTo(("alice.os", "router.os", "0x" + Public)));
        Assert.That(Convert.ToHexStringLower(keys.ExportKey()), Is.EqualTo(Seed));
    }

    [Test]
    public void What_is_saved_is_in_Hyperdrives_form_and_only_its_owner_can_read_it()
    {
        var path = Write(".keys", "an older one");

        new Keyfile("alice.os", ["router.os"], Convert.FromHexString(Seed)).Save(path, "secret");

        var file = JsonElement.Parse(File.ReadAllText(path));
        byte[] Field(int index) => [.. file[index].EnumerateArray().Select(number => number.GetByte())];
        var key = Derive(LoginHash, Field(2));
        Assert.That(File.ReadAllText(path), Does.StartWith("""["alice.os",["router.os"],["""));
        Assert.That(Convert.ToHexStringLower(Open(Field(3), key)), Is.EqualTo(Pkcs8));
        Assert.That(
            (file.GetArrayLength(), Field(2).Length, Open(Field(4), key).Length, Open(Field(5), key).Length),
            Is.EqualTo((6, 32, 32, 32)));
        if (!OperatingSystem.IsWindows())
            Assert.That(File.GetUnixFileMode(path), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Test]
    public void A_wrong_password_is_told_from_damage() =>
        Assert.That(
            () => Load(JsonOf(Seal(Pkcs8)), "wrong"),
            Throws.TypeOf<IOException>().With.Message.StartWith("The password does not open"));

    [TestCase("302e020100300506032b657004220420" + Seed, TestName = "Version_1_is_refused")]
    [TestCase("3051020101300506032b657004220420" + Seed + "812100" + Seed, TestName = "Another_public_key_is_refused")]
    public void A_key_that_is_not_whole_is_refused(string pkcs8) =>
        Assert.That(() => Load(JsonOf(Seal(pkcs8)), "secret"), Throws.TypeOf<IOException>().With.Message.Contain("PKCS#8 version 2"));

    [Test]
    public void A_file_that_is_cut_short_or_is_noise_gets_an_error_that_names_it()
    {
        byte[][] whole = [JsonOf(Seal(Pkcs8)), BincodeOf(Seal(Pkcs8))];
        var cut = Gen.Select(Gen.OneOfConst(whole), Gen.Double.Unit, (file, part) => file[..(int)(part * (file.Length - 1))]);

        Gen.OneOf(cut, Gen.Byte.Array, Gen.Const(JsonOf([1, 2, 3]))).ForEach(
            bytes => Assert.That(() => Load(bytes, "secret"), Throws.TypeOf<IOException>().With.Message.Contain(".keys is not a keyfile")),
            usualRounds: 200);
    }

    [Test]
    public async Task A_node_takes_its_identity_from_the_key_and_stores_none()
    {
        await using var node = await Node.StartAsync(new() { Net = new() { Key = Convert.FromHexString(Seed) } });

        Assert.That(node.Identity.NetworkingKey, Is.EqualTo("0x" + Public));
        Assert.That(Directory.GetFiles(node.Home, "*.key"), Is.Empty);
        Assert.That(() => Node.StartAsync(new() { Net = new() { Key = [1] } }), Throws.TypeOf<NodeStartException>());
    }

    private static byte[] Derive(string password, byte[] salt) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, 1_000_000, HashAlgorithmName.SHA256, 32);

    private static byte[] Seal(string hex, byte[]? key = null)
    {
        var field = new byte[12 + (hex.Length / 2) + 16];
        using var aes = new AesGcm(key ?? DiskKey, 16);
        aes.Encrypt(field.AsSpan(..12), Convert.FromHexString(hex), field.AsSpan(12..^16), field.AsSpan(^16..));
        return field;
    }

    private static byte[] Open(byte[] field, byte[] key)
    {
        var plain = new byte[field.Length - 28];
        using var aes = new AesGcm(key, 16);
        aes.Decrypt(field.AsSpan(..12), field.AsSpan(12..^16), field.AsSpan(^16..), plain);
        return plain;
    }

    // With a secret for logins of two bytes, as Hyperdrive makes it.
    private static byte[][] FieldsOf(byte[] net) => [Salt, net, Seal("0102"), Seal(Seed)];

    private static byte[] JsonOf(byte[] net) => Encoding.ASCII.GetBytes(
        $"""["alice.os",["router.os"],{string.Join(',', FieldsOf(net).Select(field => $"[{string.Join(',', field)}]"))}]""");

    private static byte[] BincodeOf(byte[] net)
    {
        static byte[] Counted(byte[] bytes) => [.. BitConverter.GetBytes((long)bytes.Length), .. bytes];
        byte[] routers = [.. BitConverter.GetBytes(1L), .. Counted([.. "router.os"u8])];
        return [.. Counted([.. "alice.os"u8]), .. routers, .. FieldsOf(net).SelectMany(Counted)];
    }

    private Keyfile Load(byte[] bytes, string password)
    {
        var path = Path.Combine(Directory.CreateDirectory(PathOf(Path.GetRandomFileName())).FullName, ".keys");
        File.WriteAllBytes(path, bytes);
        return Keyfile.Load(path, password);
    }
}
