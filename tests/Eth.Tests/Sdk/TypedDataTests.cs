using System.Text.Json.Nodes;

namespace ProcessLib.Eth.Tests;

public sealed class TypedDataTests
{
    // The example of EIP-712.
    private const string Mail = """
        {"types":{
          "Person":[{"name":"name","type":"string"},{"name":"wallet","type":"address"}],
          "Mail":[{"name":"from","type":"Person"},{"name":"to","type":"Person"},{"name":"contents","type":"string"}]},
         "primaryType":"Mail",
         "domain":{"name":"Ether Mail","version":"1","chainId":1,"verifyingContract":"0xCcCCccccCCCCcCCCCCCcCcCccCcCCCcCcccccccC"},
         "message":{
          "from":{"name":"Cow","wallet":"0xCD2a3d9F938E13CD947Ec05AbC7FE734Df8DD826"},
          "to":{"name":"Bob","wallet":"0xbBbBBBBbbBBBbbbBbbBbbbbBBbBbbbbBbBbbBBbB"},
          "contents":"Hello, Bob!"}}
        """;

    private static readonly EthKey Cow = new(EthHash.Keccak("cow").ToArray());

    [Test]
    public void The_standards_example_has_its_published_signature()
    {
        var signature = Cow.SignTypedData(RawJson.Parse(Mail));

        Assert.That(Hex.FromBytes(signature), Is.EqualTo(
            "0x4355c47d63924e8a72e509b65029052eb6c299d53a04e167c5775fd466751c9d"
            + "07299936d304c153f6443dfa05f40ff007d72911b6f72307f996231605b915621c"));
        Assert.That(EthKey.RecoverTypedDataSigner(RawJson.Parse(Mail), signature), Is.EqualTo(Cow.Address));
        Assert.That(EthKey.RecoverTypedDataSigner(RawJson.Parse(Mail.Replace("Hello", "Bye")), signature), Is.Not.EqualTo(Cow.Address));
    }

    [TestCase("string", "\"2024-05-06T07:08:09Z é\"")]
    [TestCase("bytes", "\"0x\"")]
    [TestCase("bytes3", "\"0x010203\"")]
    [TestCase("bool[2][]", "[[true,false],[false,false]]")]
    [TestCase("int16", "-300")]
    [TestCase("int256", "\"-5\"")]
    [TestCase("uint256[]", "[1,\"0xff\",\"115792089237316195423570985008687907853269984665640564039457584007913129639935\"]")]
    [TestCase("string[]", "[]")]
    [TestCase("Both[]", """[{"a":{"leaf":{"n":1}},"b":{"leaf":{"n":2}}}]""")]
    public async Task Foundry_signs_the_same(string type, string value)
    {
        var json = Holding(type, value);
        var cast = new Command(await Anvil.FindAsync("cast"), "wallet", "sign", "--private-key", Anvil.Key, "--data", json);

        Assert.That(
            Hex.FromBytes(EthKey.Parse(Anvil.Key).SignTypedData(RawJson.Parse(json))),
            Is.EqualTo((await cast.OutputAsync()).Trim()));
    }

    [Test]
    public void A_type_may_hold_itself()
    {
        var none = EthHash.Keccak([]).ToArray();
        byte[] Hash(string type, byte[] member) => EthHash.Keccak([.. EthHash.Keccak(type).ToArray(), .. member]).ToArray();
        var domain = Hash("EIP712Domain(string name)", EthHash.Keccak("x").ToArray());
        var outer = Hash("M(M[] v)", EthHash.Keccak(Hash("M(M[] v)", none)).ToArray());

        Assert.That(
            Cow.SignTypedData(RawJson.Parse(Holding("M[]", """[{"v":[]}]"""))),
            Is.EqualTo(Cow.SignHash(EthHash.Keccak([0x19, 0x01, .. domain, .. outer]))));
    }

    [TestCase("uint8", "256", "message.v is wrong. 256 is outside the range of uint8")]
    [TestCase("uint8", "1.5", "message.v is wrong")]
    [TestCase("uint", "1", "'uint' is neither among the types")]
    [TestCase("bytes2", "\"0x01\"", "has 2 bytes, not 1")]
    [TestCase("bool[2]", "[true]", "cannot have 1 items")]
    [TestCase("Leaf[]", "[{}]", "message.v[0].n is wrong. It is missing")]
    [TestCase("Leaf", """{"n":1,"admin":true}""", "message.v.admin is wrong. Leaf has no such member")]
    [TestCase("""M[]"},{"name":"v","type":"M[]""", "[]", "Two of its members have the same name")]
    [TestCase("bool a,bool", "true", "types.M is wrong")]
    public void Data_that_does_not_fit_is_refused_by_its_field(string type, string value, string expected) => Assert.That(
        () => Cow.SignTypedData(RawJson.Parse(Holding(type, value))),
        Throws.TypeOf<FormatException>().With.Message.Contains(expected));

    [Test]
    public void Any_one_wrong_value_is_refused_or_changes_the_signature()
    {
        string[] values =
        [
            "null",
            "-1",
            "1e999",
            "\"\"",
            "\"0x\"",
            "\"Mail[\"",
            "\"[]\"",
            "\"int0\"",
            "[]",
            "[null]",
            "{}",
            "true",
            "\"Mail\"",
        ];
        var (random, original) = (Fuzz.Random(712), Cow.SignTypedData(RawJson.Parse(Mail)));
        for (var round = 0; round < Fuzz.Rounds(400); round++)
        {
            var root = JsonNode.Parse(Mail)!;
            Fuzz.ChangeOne(root, random, values);
            try
            {
                var isSame = Cow.SignTypedData(RawJson.Parse(root.ToJsonString())).SequenceEqual(original);
                Assert.That(isSame, Is.EqualTo(JsonNode.DeepEquals(root, JsonNode.Parse(Mail))), root.ToJsonString());
            }
            catch (FormatException e)
            {
                Assert.That(e.Message, Does.StartWith("The typed data's "));
            }
        }
    }

    // Ab and AC sort one way by their bytes, and the other way in most languages. Both reach Leaf.
    private static string Holding(string type, string value) => $$"""
        {"types":{
          "EIP712Domain":[{"name":"name","type":"string"}],
          "M":[{"name":"v","type":"{{type}}"}],
          "Both":[{"name":"a","type":"Ab"},{"name":"b","type":"AC"}],
          "Ab":[{"name":"leaf","type":"Leaf"}],"AC":[{"name":"leaf","type":"Leaf"}],"Leaf":[{"name":"n","type":"uint8"}]},
         "primaryType":"M","domain":{"name":"x"},"message":{"v":{{value}} } }
        """;
}
