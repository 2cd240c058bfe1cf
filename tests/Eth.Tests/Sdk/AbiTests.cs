using System.Numerics;

namespace ProcessLib.Eth.Tests;

public sealed class AbiTests
{
    private static readonly AbiType<(string, IReadOnlyList<BigInteger>)> Named = Abi.Tuple(Abi.String, Abi.Array(Abi.Int(16)));

    private static readonly AbiType<(
        BigInteger,
        IReadOnlyList<(string, IReadOnlyList<BigInteger>)>,
        (bool, EthAddress),
        byte[],
        IReadOnlyList<string>,
        IReadOnlyList<byte>,
        byte[])> All = Abi.Tuple(
        Abi.Int256,
        Abi.Array(Named),
        Abi.Tuple(Abi.Bool, Abi.Address),
        Abi.FixedBytes(3),
        Abi.Array(Abi.String, 2),
        Abi.Array(Abi.UInt8, 2),
        Abi.Bytes);

    private static readonly BigInteger Lowest = -(BigInteger.One << 255);

    private static byte[] Sample =>
        Abi.Encode(
            All.Of(
                (
                    Lowest,
                    [("héllo", [-1, 32767]), ("", [])],
                    (true, EthAddress.Parse(Anvil.Account)),
                    [1, 2, 3],
                    ["a", "b"],
                    [0, 255],
                    new byte[33])))[32..];

    [Test]
    public async Task Nested_values_are_laid_out_as_cast_does_and_read_back()
    {
        Assert.That(All.Name, Is.EqualTo("(int256,(string,int16[])[],(bool,address),bytes3,string[2],uint8[2],bytes)"));
        string[] values =
        [
            $"{Lowest}",
            "[(héllo,[-1,32767]),(\"\",[])]",
            $"(true,{Anvil.Account})",
            "0x010203",
            "[a,b]",
            "[0,255]",
            Hex.FromBytes(new byte[33]),
        ];
        var expected = (
            await new Command(await Anvil.FindAsync("cast"), ["abi-encode", "--", "f" + All.Name, .. values]).OutputAsync()).Trim();
        Assert.That(Hex.FromBytes(Sample), Is.EqualTo(expected));
        Assert.That(Abi.Encode(All.Of(All.Decode(Hex.ToBytes(expected))))[32..], Is.EqualTo(Sample));
    }

    [Test]
    public void Every_integer_type_takes_its_whole_range_and_no_more()
    {
        for (var bits = 8; bits <= 256; bits += 8)
        {
            var half = BigInteger.One << (bits - 1);
            foreach (
                var (type, lowest, highest) in new[] { (Abi.Int(bits), -half, half - 1), (Abi.UInt(bits), BigInteger.Zero, (2 * half) - 1) }
            )
            {
                foreach (var value in (BigInteger[])[lowest, lowest / 2, 0, 1, highest])
                    Assert.That(type.Decode(Abi.Encode(type.Of(value))), Is.EqualTo(value));
                foreach (var value in (BigInteger[])[lowest - 1, highest + 1])
                    Assert.That(() => Abi.Encode(type.Of(value)), Throws.ArgumentException.With.Message.Contain(type.Name));
            }
        }
    }

    [Test]
    public void Data_that_is_cut_short_or_damaged_is_a_format_error_and_nothing_else()
    {
        var (sample, random, refused) = (Sample, new Random(7), 0);
        for (var length = 0; length < sample.Length - 31; length++)
            Assert.That(() => All.Decode(sample.AsMemory(0, length)), Throws.TypeOf<FormatException>());
        for (var i = 0; i < 2000; i++)
        {
            var damaged = sample.ToArray();
            damaged[(random.Next(sample.Length) / 32 * 32) + 31 - random.Next(5)] = (byte)random.Next(256);
            try
            {
                All.Decode(damaged);
            }
            catch (FormatException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(500, 1999));
    }

    [Test]
    public void A_small_answer_cannot_decode_into_a_vast_one()
    {
        // 200 items, whose offsets all point at the same 6,400 bytes.
        int[] words = [32, 200, .. Enumerable.Repeat(200 * 32, 200), 6400, .. new int[200]];
        var data = Abi.Encode([.. words.Select(word => Abi.UInt256.Of(word))]);
        Assert.That(() => Abi.Array(Abi.Bytes).Decode(data), Throws.TypeOf<FormatException>().With.Message.Contain("too many times"));
    }

    [Test]
    public void Mistakes_in_a_description_are_named()
    {
        Assert.That(
            () => new AbiEvent<bool>("Set(bool)", Abi.Bool),
            Throws.ArgumentException.With.Message.Contain("without its parameters"));
        Assert.That(() => Abi.String.Indexed, Throws.InvalidOperationException.With.Message.Contain("IndexedHash"));
        Assert.That(() => Abi.Encode(Abi.FixedBytes(2).Of([1])), Throws.ArgumentException.With.Message.Contain("2 bytes, not 1"));
        Assert.That(() => Abi.Encode(Abi.Array(Abi.Bool, 2).Of([true])), Throws.ArgumentException.With.Message.Contain("2 items, not 1"));
        Assert.That(
            () => Erc20.TransferEvent.Filter(null, Abi.Bool.Of(true)),
            Throws.ArgumentException.With.Message.Contain("(address,address)"));
    }
}
