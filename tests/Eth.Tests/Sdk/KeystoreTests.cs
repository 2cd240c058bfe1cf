namespace ProcessLib.Eth.Tests;

public sealed class KeystoreTests
{
    private static readonly EthKey Threes = new([.. Enumerable.Repeat<byte>(3, 32)]);

    // Salt, nonce, ciphertext and tag, for that key and the password "pw".
    private static readonly byte[] Encrypted = Hex.ToBytes(
        "01010101010101010101010101010101" + "020202020202020202020202"
        + "6486c64d892cf32672db6f8cba8e083ce00f91e2866f54836b17507765ac21de" + "ed01a05abf21e8b3c49536f857a81613");

    [Test]
    public void The_published_vector_of_Web3_Secret_Storage_opens()
    {
        const string Vector = """
            {"version":3,"crypto":{"cipher":"aes-128-ctr","cipherparams":{"iv":"6087dab2f9fdbbfaddc31a909735c1e6"},"kdf":"pbkdf2",
            "ciphertext":"5318b4d5bcd28de64ee5559e671353e16f075ecae9f99c7a79a38af5f869aa46",
            "kdfparams":{"c":262144,"dklen":32,"prf":"hmac-sha256",
            "salt":"ae3cd4e7013836a3df6bd7241b12db061dbe2c6785853cce422d148a624ce0bd"},
            "mac":"517ead924a9d0dc3124507e3393d175ce3ff7c1e96529c6c555ce9e51205e9b2"}}
            """;

        Assert.That(
            Hex.FromBytes(EthKey.FromKeystore(Vector, "testpassword").Export()),
            Is.EqualTo("0x7a28b5ba57c53603b0b07b56bba752f7784bf506fa95edc395f5cf6c7514fe9d"));
    }

    [Test]
    public async Task Foundry_opens_what_we_write()
    {
        using var folder = new TempFolder();
        var text = Threes.ToKeystore("pâss");
        await File.WriteAllTextAsync(folder.PathOf("key"), text);
        var cast = new Command(
            await Anvil.FindAsync("cast"),
            "wallet",
            "address",
            "--keystore",
            folder.PathOf("key"),
            "--password",
            "pâss");

        Assert.That((await cast.OutputAsync()).Trim(), Is.EqualTo(Threes.Address.ToString()));
        Assert.That(EthKey.FromKeystore(text, "pâss").Export(), Is.EqualTo(Threes.Export()));
        Assert.That(() => EthKey.FromKeystore(text, "pass"), Throws.TypeOf<FormatException>().With.Message.Contains("password"));
        Assert.That(Threes.ToKeystore("pâss")[^300..], Is.Not.EqualTo(text[^300..]), "The salt is new each time.");
        Assert.Throws<ArgumentOutOfRangeException>(() => Threes.ToKeystore("pâss", cost: 5000));
    }

    [Test]
    public void A_signer_that_process_lib_stored_opens_in_each_of_its_forms()
    {
        var plain = $$"""{"address":"{{Threes.Address}}","chain_id":8453,"private_key_hex":"{{Hex.FromBytes(Threes.Export())}}"}""";
        string[] forms =
        [
            Signer(Encrypted),
            $$"""{"type":"Encrypted","data":{{Signer(Encrypted)}} }""",
            $$"""{"type":"Decrypted","signer":{{plain}} }""",
        ];

        Assert.That(forms.Select(json => EthKey.FromKeystore(json, "pw").Export()), Has.All.EqualTo(Threes.Export()));
    }

    [Test]
    public void A_stored_signer_that_is_changed_or_cut_is_refused()
    {
        var random = Fuzz.Random(76);
        for (var round = 0; round < Fuzz.Rounds(8); round++)
        {
            byte[] changed = [.. Encrypted];
            changed[random.Next(changed.Length)] ^= (byte)random.Next(1, 256);
            Refuses(Signer(changed), "password");
            Refuses(Signer(Encrypted[..random.Next(Encrypted.Length)]), "encrypted_data");
        }

        Refuses(Signer(Encrypted).Replace("[1,", "[257,"), "encrypted_data");
        Refuses(Signer(Encrypted).Replace(Threes.Address.ToString(), Anvil.Account), "address");
        Refuses("""{"data":5}""", "crypto");

        static void Refuses(string json, string cause) =>
            Assert.That(() => EthKey.FromKeystore(json, "pw"), Throws.TypeOf<FormatException>().With.Message.Contains(cause));
    }

    private static string Signer(byte[] data) =>
        $$"""{"encrypted_data":[{{string.Join(',', data)}}],"address":"{{Threes.Address}}","chain_id":8453}""";
}
