using System.Security.Cryptography;
using System.Text.Json;

namespace ProcessLib.Tests;

public class NoiseTests
{
    [Test]
    public void The_handshake_and_the_ciphers_match_the_public_vector([Values] bool isManaged)
    {
        Assume.That(isManaged || ChaCha20Poly1305.IsSupported);
        var file = Path.Combine(
            Prerequisite.Folder("PROCESSLIB_TEST_VECTORS", "test vectors, as docs/network.md describes"),
            "noise-xx.json");
        var vector = JsonElement.Parse(File.ReadAllText(file)).GetProperty("vectors").EnumerateArray()
            .First(vector => vector.GetProperty("protocol_name").GetString() == "Noise_XX_25519_ChaChaPoly_BLAKE2s");
        var messages = vector
            .GetProperty("messages")
            .EnumerateArray()
            .Select(message => (Plain: Hex(message, "payload"), Cipher: Hex(message, "ciphertext")))
            .ToList();
        using NoiseHandshake initiator = Side("init"), responder = Side("resp");
        NoiseHandshake[] sides = [initiator, responder];

        for (var i = 0; i < 3; i++)
        {
            Assert.That(sides[i % 2].Write(messages[i].Plain), Is.EqualTo(messages[i].Cipher));
            Assert.That(sides[1 - (i % 2)].Read(messages[i].Cipher), Is.EqualTo(messages[i].Plain));
        }

        Assert.That(sides.Select(side => side.Hash), Is.All.EqualTo(Hex(vector, "handshake_hash")));
        var ciphers = Array.ConvertAll(sides, side => side.Split());
        Assert.That(messages, Has.Count.GreaterThan(5));
        for (var i = 3; i < messages.Count; i++)
        {
            var (cipher, plain) = (new byte[messages[i].Cipher.Length], new byte[messages[i].Plain.Length]);
            ciphers[i % 2].Send.Encrypt(messages[i].Plain, cipher);
            ciphers[1 - (i % 2)].Receive.Decrypt(cipher, plain);
            Assert.That(cipher, Is.EqualTo(messages[i].Cipher));
            Assert.That(plain, Is.EqualTo(messages[i].Plain));
        }

        NoiseHandshake Side(string role) =>
            new(role == "init", Hex(vector, role + "_static"), Hex(vector, role + "_ephemeral"), Hex(vector, role + "_prologue"))
            {
                IsManaged = isManaged,
            };
    }

    [Test]
    public void A_repeated_chunk_does_not_decrypt([Values] bool isManaged)
    {
        Assume.That(isManaged || ChaCha20Poly1305.IsSupported);
        using CipherState send = new(new byte[32], isManaged: true), receive = new(new byte[32], isManaged);
        var (cipher, plain) = (new byte[1016], new byte[1000]);
        send.Encrypt(plain, cipher);

        Assert.That(receive.Decrypt(cipher, plain), Is.EqualTo(1000));
        Assert.Throws<InvalidDataException>(() => receive.Decrypt(cipher, plain));
    }

    private static byte[] Hex(JsonElement parent, string name) => Convert.FromHexString(parent.GetProperty(name).GetString()!);
}
