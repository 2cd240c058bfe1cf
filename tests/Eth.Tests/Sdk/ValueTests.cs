using System.Numerics;
using System.Text.Json;

namespace ProcessLib.Eth.Tests;

public sealed class ValueTests
{
    private static readonly string Max = "0x" + new string('f', 64);

    [TestCase("0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266")]
    [TestCase("F39FD6E51AAD88F6F4CE6AB8827279CFFFB92266")]
    [TestCase(Anvil.Account)]
    public void An_address_is_shown_with_its_checksum_and_sent_in_lower_case(string text)
    {
        var address = EthAddress.Parse(text);
        Assert.That(
            (address.ToString(), RawJson.From(address).ToString()),
            Is.EqualTo((Anvil.Account, "\"0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266\"")));
        Assert.That((new EthAddress(address.ToArray()), new EthAddress(new byte[20])), Is.EqualTo((address, EthAddress.Zero)));
    }

    [TestCase("0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266", "checksum is wrong")]
    [TestCase("0xf39fd6e51aad88f6f4ce6ab8827279cfffb9226", "39 digits, not 40")]
    [TestCase("0xf39fd6e51aad88f6f4ce6ab8827279cfffb9226O", "character 42 is not a hex digit")]
    [TestCase("", "0 digits")]
    [TestCase(Anvil.Key, "The text is not an address: it has 64 digits")]
    public void A_bad_address_is_refused_with_its_cause(string text, string cause)
    {
        Assert.That(() => EthAddress.Parse(text), Throws.TypeOf<FormatException>().With.Message.Contain(cause));
        Assert.That(() => RawJson.From(text).Read<EthAddress>(), Throws.TypeOf<JsonException>().With.Message.Contain(cause));
        Assert.That(EthAddress.TryParse(text, out _), Is.False);
    }

    [TestCase("0xabc", "odd number")]
    [TestCase("0xab cd", "character 5")]
    [TestCase("0x\u0661\u0662", "character 3")]
    public void Bad_hex_is_refused_with_its_cause(string text, string cause) =>
        Assert.That(() => Hex.ToBytes(text), Throws.TypeOf<FormatException>().With.Message.Contain(cause));

    [Test]
    public void Quantities_are_exact_to_256_bits()
    {
        for (var bits = 0; bits <= 256; bits++)
        {
            var ones = (BigInteger.One << bits) - 1;
            var text = "0x" + (bits == 0 ? "0" : (bits % 4 == 0 ? "" : $"{(1 << (bits % 4)) - 1}") + new string('f', bits / 4));
            Assert.That((Hex.FromQuantity(ones), Hex.ToQuantity(text)), Is.EqualTo((text, ones)));
        }

        Assert.That(() => Hex.ToQuantity(Max + "0"), Throws.TypeOf<FormatException>().With.Message.Contain("256 bits"));
        Assert.That(() => Hex.ToQuantity("12"), Throws.TypeOf<FormatException>().With.Message.Contain("0x"));
        Assert.That(() => Hex.ToQuantity("0x"), Throws.TypeOf<FormatException>().With.Message.Contain("no digits"));
        Assert.That(() => Hex.FromQuantity(BigInteger.One << 256), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => Hex.FromQuantity(-1), Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    [TestCase("1.5", 18, "1500000000000000000")]
    [TestCase("0.000001", 6, "1")]
    [TestCase("100", 0, "100")]
    [TestCase("0", 18, "0")]
    public void Amounts_convert_both_ways(string text, byte decimals, string units)
    {
        var amount = EthUnits.Parse(text, decimals);
        Assert.That(($"{amount}", EthUnits.Format(amount, decimals)), Is.EqualTo((units, text)));
    }

    [Test]
    public void An_amount_is_never_guessed_or_rounded([Values("1,5", "-1", "1e3", ".", "1.2.3", "0.0000001")] string text) =>
        Assert.That(() => EthUnits.Parse(text, 6), Throws.TypeOf<FormatException>());

    [Test]
    public void A_filter_is_written_as_providers_read_it_and_can_be_applied_here()
    {
        var (one, two) = (EthHash.Parse(Max), default(EthHash));
        var filter = new LogFilter
        {
            FromBlock = 16,
            ToBlock = BlockId.Safe,
            Addresses = [EthAddress.Zero],
            Topics =
            [
                [one],
                [],
                [one, two],
                [],
            ],
        };
        var json =
            $$"""{"fromBlock":"0x10","toBlock":"safe","address":"{{EthAddress.Zero}}","topics":["{{one}}",null,["{{one}}","{{two}}"]]}""";
        Assert.That(
            new[] { RawJson.From(filter), RawJson.From(RawJson.Parse(json).Read<LogFilter>()) },
            Is.All.EqualTo(RawJson.Parse(json)));

        var log = new EthLog { Address = default, Topics = [one, one, two], Data = [], BlockNumber = 16 };
        Assert.That(filter.Matches(log));
        EthLog[] others =
        [
            log with
            {
                BlockNumber = 15,
            },
            log with
            {
                Topics = [two, one, two],
            },
            log with
            {
                Topics = [one, one],
            },
            log with
            {
                Address = EthAddress.Parse(Anvil.Account),
            },
        ];
        Assert.That(others.Where(filter.Matches), Is.Empty);
    }

    [TestCase("os", "0xdeeac81ae11b64e7cab86d089c306e5d223552a630f02633ce170d2786ff1bbd")]
    [TestCase("alice.os", "0xfc921cbdfda30a7b21ad8f5c9ad542cbb5f6f3d0f8c2831fcd0325d1dbbdce8b")]
    [TestCase("~ip.alice.os", "0x50aa34421e3be4b2646f203d71756a0a361d9302b75978a9d8db557dc969b024")]
    public void Names_hash_as_hypermap_does(string name, string hash) => Assert.That(Hypermap.Namehash(name).ToString(), Is.EqualTo(hash));

    [TestCase("a-1", HypermapKind.Name)]
    [TestCase("~ws-port", HypermapKind.Note)]
    [TestCase("!born", HypermapKind.Fact)]
    [TestCase("~", null)]
    [TestCase("a.b", null)]
    [TestCase("Alice", null)]
    public void Labels_have_kinds(string label, HypermapKind? kind) => Assert.That(Hypermap.KindOf(label), Is.EqualTo(kind));
}
