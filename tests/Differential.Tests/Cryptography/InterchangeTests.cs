using System.Security.Cryptography;
using ProcessLib.ReferenceHost;

namespace Differential.Tests;

/// <summary>What is random cannot be compared, so one runtime makes it and the other checks it.</summary>
[TestFixture("component")]
[TestFixture("desktop")]
public sealed class InterchangeTests(string maker)
{
    private static readonly Guest Guest = Guest.Named("Interchange");

    private readonly Dictionary<string, (string Private, string Public)> _keys = [];
    private CaseProcess _desktop = null!;
    private CaseProcess _component = null!;

    private CaseProcess Maker => maker == "component" ? _component : _desktop;

    private CaseProcess Checker => maker == "component" ? _desktop : _component;

    [OneTimeSetUp]
    public void Start()
    {
        _desktop = new(_ => ProcessProgram.FromAssembly(Guest.AssemblyPath));
        _component = new(node => node.LoadComponent(Guest.ComponentPath));
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await _desktop.DisposeAsync();
        await _component.DisposeAsync();
    }

    [TestCase("RSA", "PKCS1")]
    [TestCase("RSA", "PSS")]
    [TestCase("nistP256", nameof(DSASignatureFormat.IeeeP1363FixedFieldConcatenation))]
    [TestCase("nistP256", nameof(DSASignatureFormat.Rfc3279DerSequence))]
    [TestCase("nistP384", nameof(DSASignatureFormat.IeeeP1363FixedFieldConcatenation))]
    [TestCase("nistP521", nameof(DSASignatureFormat.Rfc3279DerSequence))]
    [TestCase("secp256k1", nameof(DSASignatureFormat.Rfc3279DerSequence))]
    public async Task A_signature_is_good_for_its_text_alone(string kind, string scheme)
    {
        var key = await KeyAsync(kind);
        var signature = await AskAsync(Maker, "sign", scheme, key.Private, "text");
        Assert.That(await AskAsync(Checker, "verify", scheme, key.Public, "text", signature), Is.EqualTo("True"));
        Assert.That(await AskAsync(Checker, "verify", scheme, key.Public, "other", signature), Is.EqualTo("False"));
    }

    [TestCase("PKCS1")]
    [TestCase("SHA1")]
    [TestCase("SHA256")]
    [TestCase("SHA512")]
    [TestCase("CBC")]
    [TestCase("GCM")]
    public async Task What_one_encrypts_the_other_decrypts(string scheme)
    {
        var shared = RandomNumberGenerator.GetHexString(64);
        var (secret, open) = scheme is "CBC" or "GCM" ? (shared, shared) : await KeyAsync("RSA");
        var message = await AskAsync(Maker, "encrypt", scheme, open, "more than a block, for Zoë");
        Assert.That(await AskAsync(Checker, "decrypt", scheme, secret, message), Is.EqualTo("more than a block, for Zoë"));
        Assert.That(await AskAsync(Maker, "encrypt", scheme, open, "more than a block, for Zoë"), Is.Not.EqualTo(message));
    }

    [TestCase(PbeEncryptionAlgorithm.Aes256Cbc)]
    [TestCase(PbeEncryptionAlgorithm.TripleDes3KeyPkcs12)]
    public async Task An_encrypted_key_opens_with_its_password_alone(PbeEncryptionAlgorithm cipher)
    {
        var key = await KeyAsync("nistP256");
        var locked = await AskAsync(Maker, "lock", cipher.ToString(), key.Private, "right");
        Assert.That(await AskAsync(Checker, "unlock", locked, "right"), Is.EqualTo(key.Private));
        Assert.That(await FailureAsync(Checker, "unlock", locked, "wrong"), Does.Contain(nameof(CryptographicException)));
    }

    [Test]
    public async Task A_token_is_good_until_it_is_changed(
        [Values("Tokens.Jwt", "JsonWebTokens", "jose-jwt")] string library,
        [Values("RS256", "ES256")] string algorithm,
        [Values] bool asJwk)
    {
        var (secret, open) = await KeyAsync(algorithm == "RS256" ? "RSA" : "nistP256");
        if (asJwk)
            (secret, open) = (await AskAsync(Checker, "jwk", secret), await AskAsync(Maker, "jwk", open));
        var token = await AskAsync(Maker, "issue", library, algorithm, secret, "ada");
        Assert.That(await AskAsync(Checker, "read", library, open, token), Is.EqualTo("ada"));

        var forged = token.Split('.');
        forged[1] = System.Buffers.Text.Base64Url.EncodeToString("""{"sub":"eve"}"""u8);
        Assert.That(await FailureAsync(Checker, "read", library, open, string.Join('.', forged)), Does.Contain("signature").IgnoreCase);
    }

    [Test]
    public async Task Each_instance_makes_keys_of_its_own()
    {
        await using var first = new CaseProcess(node => node.LoadComponent(Guest.ComponentPath));
        await using var second = new CaseProcess(node => node.LoadComponent(Guest.ComponentPath));
        Assert.That(await AskAsync(first, "generate", "nistP256"), Is.Not.EqualTo(await AskAsync(second, "generate", "nistP256")));
    }

    [Test]
    public async Task A_program_keeps_its_own_BouncyCastle() =>
        Assert.That(
            await AskAsync(Maker, "own-bouncy-castle"), Is.EqualTo("BouncyCastle.Cryptography 8eb208f7e05d987a9b044a8e98c6b087f15a0bfc"));

    private static async Task<string> AskAsync(CaseProcess process, params string[] request) =>
        await process.RunAsync(string.Join('|', request)) switch
        {
            Outcome.Returned returned => returned.Text,
            var other => throw new AssertionException($"For {request[0]}, the guest {other}"),
        };

    private static async Task<string> FailureAsync(CaseProcess process, params string[] request) =>
        await process.RunAsync(string.Join('|', request)) switch
        {
            Outcome.Threw threw => threw.Details,
            var other => throw new AssertionException($"For {request[0]}, the guest must throw, but {other}"),
        };

    /// <summary>One side makes the key, and the other has to read it to give the public half.</summary>
    private async Task<(string Private, string Public)> KeyAsync(string kind)
    {
        if (_keys.TryGetValue(kind, out var key))
            return key;
        var secret = await AskAsync(Maker, "generate", kind);
        return _keys[kind] = (secret, await AskAsync(Checker, "public", secret));
    }
}
