using System.Text.Json;
using CsCheck;
using ProcessLib;
using ProcessLib.TestSupport;

namespace Generators.Tests;

/// <summary>The literal bytes are those of rmp-serde 1.1.1 and bincode 1.3.3, as spec/sdk.md records them.</summary>
public class FormatTests
{
    private static readonly Sample S = new(300, "a", null, [1, 200]);

    [Test]
    public void Records_and_cases_have_Rusts_bytes()
    {
        Pins(new PackedSample(S), "94 cd012c a161 c0 9201ccc8");
        Pins(new CodedSample(S), "2c010000 010000000000000061 00 020000000000000001c8");
        (Step Step, string Packed, string Coded)[] cases =
        [
            (new Step.Idle(), "a449646c65", "00000000"),
            (new Step.Move(7, -1), "81a44d6f7665 9207ff", "01000000 07000000 ff"),
            (new Step.Say("hi"), "81a3536179 a26869", "02000000 02000000000000006869"),
            (new Step.At(1), "81a24174 9101", "03000000 0100"),
        ];
        foreach (var (step, packed, coded) in cases)
        {
            Pins(step, packed);
            Pins(new CodedStep(step), coded);
        }
    }

    [Test]
    public void So_do_the_other_types()
    {
        var others = new Others(Result.Ok<byte, string>(5), 5, default, new(), 1.5f, 'é', 1, new() { [1] = true }, [1, 200], Colour.Green);
        var zeros = new string('0', 30);

        Pins(new PackedOthers(others), $"9a 81a24f6b05 05 c0 90 ca3fc00000 a2c3a9 c410{zeros}01 8101c3 9201ccc8 a5477265656e");
        Pins(new CodedOthers(others), $"0000000005 0105 0000c03f c3a9 01{zeros} 01000000000000000101 01c8 01000000");
    }

    [Test]
    public void A_type_keeps_its_JSON_where_that_is_asked_for() =>
        Assert.That(JsonAssert.Write<Step>(new Step.At(1)), Is.EqualTo("""{"At":{"x":1}}"""));

    [TestCase("84 a464617461 c40201c8 a16e cd012c a178 9101 a377686f a161", TestName = "By_name_with_a_stranger_and_binary_data")]
    [TestCase("94 cf000000000000012c d90161 c0 dc000201ccc8 ffff", TestName = "In_wider_forms_with_bytes_after")]
    public void MessagePack_is_read_in_every_form_that_Rust_reads(string hex) =>
        Assert.That(Hex(Read<PackedSample>(hex)), Is.EqualTo("94cd012ca161c09201ccc8"));

    [Test]
    public void A_case_is_read_by_its_index_and_a_short_array_only_with_defaults()
    {
        Assert.That(
            (Read<Step>("00"), Read<Step>("81 02 a26869"), Read<Step>("81a449646c65 c0")),
            Is.EqualTo(((Step)new Step.Idle(), (Step)new Step.Say("hi"), (Step)new Step.Idle())));
        Assert.That(Read<Grown>("92 01 c0"), Is.EqualTo(new Grown(1, null, 7)));
        Refuses<Grown>("91 01", "The field 'note' is missing");
        Refuses<Grown>("94 01 c0 01 01", "It has 4 fields, where its type has 3");
    }

    [Test]
    public void Bad_input_is_named_with_its_field()
    {
        Refuses<CodedSample>(
            "2c010000 ffffffffffffff7f 61",
            "A count of 9223372036854775807 runs past the end, at byte 12 (at $.who, in bincode).");
        Refuses<CodedSample>("2c010000 0100000000000000ff", "Expected UTF-8");
        Refuses<CodedSample>("2c010000 010000000000000061 02", "Expected 0 or 1, at byte 14 (at $.tag");
        Refuses<CodedStep>("04000000", "There is no case number 4");
        Refuses<PackedSample>("94 cd012c a161 c0 ddffffffff", "(at $.data, in MessagePack)");
        Refuses<Step>("81a24174 91ce00010000", "The number is outside its type, at byte 10 (at $.At.x");
        Refuses<Step>("a24174", "The case needs a value");
        Refuses<Tree>(string.Concat(Enumerable.Repeat("0100000000000000", 200)), "nested more than 127 deep");
    }

    [Test]
    public void What_could_not_be_read_back_is_not_written()
    {
        var loop = new Tree([]);
        loop.Children.Add(loop);
        var others = new Others("no", null, default, new(), 0, 'a', 0, [], [1], default);

        Assert.That(() => MessageBody.Serialize(loop), Throws.TypeOf<JsonException>().With.Message.Contain("refers to itself"));
        Assert.That(
            () => MessageBody.Serialize(new CodedSample(S with { Who = null! })),
            Throws.TypeOf<JsonException>().With.Message.Contain("$.who"));
        Assert.That(() => MessageBody.Serialize(new CodedOthers(others)), Throws.TypeOf<JsonException>().With.Message.Contain("$.pair"));
    }

    [Test]
    public void Any_value_comes_back_and_another_library_reads_the_same_numbers()
    {
        var sorted = Gen.String[Gen.Char['a', 'z'], 0, 40].List[0, 20].Select(
            texts => new SortedSet<string>(texts, StringComparer.Ordinal));
        Gen.Select(Gen.Long, Gen.Short, Gen.ULong, Gen.Double, sorted, Gen.Int.Nullable().Array[0, 20]).ForEach(
            parts =>
            {
                var (wide, home) = (-(Int128)parts.Item3, Address.Parse("a.os@p:q:r"));
                var value = new Mixed(
                    (parts.Item1, parts.Item2, parts.Item3, parts.Item4),
                    parts.Item5,
                    parts.Item6,
                    wide,
                    home,
                    home.Package);
                var (packed, coded) = (MessageBody.Serialize(new PackedMixed(value)), MessageBody.Serialize(new CodedMixed(value)));

                Assert.That(
                    Hex(new PackedMixed(MessageBody.Deserialize<CodedMixed>(coded).Value)),
                    Is.EqualTo(Convert.ToHexStringLower(packed)));
                Assert.That(MessageBody.Serialize(new CodedMixed(MessageBody.Deserialize<PackedMixed>(packed).Value)), Is.EqualTo(coded));
                Assert.That(packed.Skip(1).Take(Theirs().Length), Is.EqualTo(Theirs()));

                byte[] Theirs() => MessagePack.MessagePackSerializer.Serialize(value.Numbers);
            },
            usualRounds: 300);
    }

    [Test]
    public void Damage_is_refused_or_read_and_never_anything_else()
    {
        var value = new Mixed((-1, 2, 3, 4), ["a", "b"], [1, null], 5, Address.Parse("a.os@p:q:r"), new("q", "r"));
        Check(new PackedMixed(value));
        Check(new CodedMixed(value));

        static void Check<[WireType] T>(T value)
        {
            var (whole, refused) = (MessageBody.Serialize(value), 0);
            Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte, Gen.Int[1, whole.Length]).ForEach(
                damage =>
                {
                    byte[] bytes = [.. whole[..damage.Item1], damage.Item2, .. whole[(damage.Item1 + 1)..]];
                    try
                    {
                        MessageBody.Deserialize<T>(damage.Item3 % 4 == 0 ? bytes.AsSpan(..damage.Item3) : bytes);
                    }
                    catch (JsonException)
                    {
                        refused++;
                    }
                },
                usualRounds: 2000);
            Assert.That(refused, Is.InRange(Fuzz.Rounds(200), Fuzz.Rounds(1990)));
        }
    }

    [TestCase("System.Text.Json.JsonElement Any", "In 'Saved.Any': 'JsonElement' has no form in MessagePack or bincode")]
    [TestCase("List<decimal> Prices", "In 'Saved.Prices': 'decimal' has no form")]
    [TestCase("Loose Value", "'Loose' has no form in MessagePack or bincode. Its cases have no name")]
    [TestCase("[WireLength(2)] string Text", "'Saved.Text' has [WireLength], but is no array or list")]
    public void A_type_with_no_such_form_is_a_build_error(string member, string expected) => Assert.That(
        new Build($$"""
            [Wire(Format = WireFormat.Bincode)] public record Saved({{member}});
            [WireUntagged] public abstract record Loose { public sealed record One(int X) : Loose; }
            """).Problems(),
        Has.One.Items.And.All.StartWith("PLJ001 1: ").And.All.Contain(expected));

    private static T Read<[WireType] T>(string hex) => MessageBody.Deserialize<T>(Convert.FromHexString(hex.Replace(" ", "")));

    private static string Hex<[WireType] T>(T value) => Convert.ToHexStringLower(MessageBody.Serialize(value));

    private static void Pins<[WireType] T>(T value, string hex) =>
        Assert.That((Hex(value), Hex(Read<T>(hex))), Is.EqualTo((hex.Replace(" ", ""), hex.Replace(" ", ""))));

    private static void Refuses<[WireType] T>(string hex, string message) =>
        Assert.That(() => Read<T>(hex), Throws.TypeOf<JsonException>().With.Message.Contain(message));

    [Wire]
    internal enum Colour
    {
        Red = 5,
        Green = 2,
    }

    [Wire(Format = WireFormat.MessagePack)]
    internal abstract record Step
    {
        public sealed record Idle : Step;

        [WireTuple]
        public sealed record Move(uint Far, sbyte Turn) : Step;

        [WireTuple]
        public sealed record Say(string Text) : Step;

        public sealed record At(ushort X) : Step;
    }

    [Wire]
    internal sealed record Sample(uint N, string Who, [WireSkipIfNull] byte? Tag, byte[] Data);

    [Wire]
    internal sealed record Empty;

    [Wire]
    internal sealed record Others(
        Result<byte, string> Result, byte? Some, Unit Unit, Empty Empty, float Half, char Letter, UInt128 Wide,
        Dictionary<byte, bool> Map, [WireLength(2)] byte[] Pair, Colour Colour);

    [Wire]
    internal sealed record Mixed(
        (long, short, ulong, double) Numbers, SortedSet<string> Texts, int?[] Holes, Int128 Wide, Address Home, PackageId Package);

    [Wire(Format = WireFormat.MessagePack)]
    internal sealed record Grown(int Old, string? Note, [WireDefault] int Added = 7);

    [Wire(Format = WireFormat.Bincode), WireTuple]
    internal sealed record Tree(List<Tree> Children);

    [Wire(Format = WireFormat.MessagePack), WireTuple]
    internal sealed record PackedSample(Sample Value);

    [Wire(Format = WireFormat.Bincode), WireTuple]
    internal sealed record CodedSample(Sample Value);

    [Wire(Format = WireFormat.Bincode), WireTuple]
    internal sealed record CodedStep(Step Value);

    [Wire(Format = WireFormat.MessagePack), WireTuple]
    internal sealed record PackedOthers(Others Value);

    [Wire(Format = WireFormat.Bincode), WireTuple]
    internal sealed record CodedOthers(Others Value);

    [Wire(Format = WireFormat.MessagePack), WireTuple]
    internal sealed record PackedMixed(Mixed Value);

    [Wire(Format = WireFormat.Bincode), WireTuple]
    internal sealed record CodedMixed(Mixed Value);
}
