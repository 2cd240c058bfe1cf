using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using ProcessLib;
using static Generators.Tests.JsonAssert;

namespace Generators.Tests;

public sealed partial class BuiltInTypeTests
{
    [TestCase(1.0, "1.0")]
    [TestCase(-0.0, "-0.0")]
    [TestCase(12.34, "12.34")]
    [TestCase(1e15, "1000000000000000.0")]
    [TestCase(1e16, "1e16")]
    [TestCase(1.234e33, "1.234e33")]
    [TestCase(0.00001, "0.00001")]
    [TestCase(-1.5e-6, "-1.5e-6")]
    [TestCase(5e-324, "5e-324")]
    [TestCase(double.MaxValue, "1.7976931348623157e308")]
    public void Doubles_are_laid_out_as_serde_does(double value, string json) => Pins(value, json);

    [Test]
    public void Other_numbers()
    {
        Pins((0.1f, 1e12f, 1e13f, 1e-6f, 1e-7f, 1.50m), "[0.1,1000000000000.0,1e13,0.000001,1e-7,1.50]");
        Pins((long.MinValue, sbyte.MinValue, ushort.MaxValue), "[-9223372036854775808,-128,65535]");
        Pins(UInt128.MaxValue, "340282366920938463463374607431768211455");
        Assert.That(Write(double.NaN), Is.EqualTo("null"));
        Refuses<double>("1e999", "too large");
    }

    [Test]
    public void An_integer_is_whole_and_in_range(
        [Values("1.0", "1e2", "01", "-0", "-", "\"1\"", "18446744073709551616", "-1")] string json) =>
        Refuses<ulong>(json, "Expected an integer");

    [Test]
    public void Only_what_must_be_is_escaped() =>
        Pins("\"\\/\b\f\n\r\t\0\u001f\u007f<é😀", "\"\\\"\\\\/\\b\\f\\n\\r\\t\\u0000\\u001f\u007f<é😀\"");

    [Test]
    public void Collections_and_tuples()
    {
        Pins<(byte[], ReadOnlyMemory<byte>, HashSet<int>)>(([0, 10, 255], default, [1]), "[[0,10,255],[],[1]]");
        Pins((1, 2, 3, 4, 5, 6, 7, "8", 9), """[1,2,3,4,5,6,7,"8",9]""");
        Pins<IReadOnlyDictionary<long, string?[]>>(new Dictionary<long, string?[]> { [-1] = [null], [2] = [] }, """{"-1":[null],"2":[]}""");
        Assert.That(Write(Read<SortedDictionary<string, Queue<char>>>("""{"a":["x"],"B":[]}""")), Is.EqualTo("""{"B":[],"a":["x"]}"""));
        Refuses<List<string>>("""["a",null]""", "(at $[1])");
        Refuses<Dictionary<int, int>>("""{"1x":1}""", "Expected an integer");
    }

    [Test]
    public void Every_byte_is_a_number() =>
        Pins(Enumerable.Range(0, 512).Select(i => (byte)i).ToArray(),
            $"[{string.Join(',', Enumerable.Range(0, 512).Select(i => i % 256))}]");

    [Test]
    public void An_error_is_safe_to_print()
    {
        var error = Assert.Catch<JsonException>(
            () => Read<PackageId>($$"""{"package_name":"\u001b:{{new string('x', 9999)}}","publisher_node":"b"}"""));
        Assert.That(error.Message, Does.StartWith("'?:xxx").And.Length.LessThan(2100));
    }

    [Test]
    public void Times_and_guids()
    {
        Pins(new DateTimeOffset(2024, 5, 6, 7, 8, 9, 500, TimeSpan.Zero), "\"2024-05-06T07:08:09.500Z\"");
        Pins(new DateTimeOffset(2024, 5, 6, 7, 8, 9, TimeSpan.FromHours(-2)).AddTicks(1), "\"2024-05-06T07:08:09.000000100-02:00\"");
        Refuses<DateTimeOffset>("\"2024-05-06T07:08:09.5\"", "Expected a time");
        Pins(new Guid("0F8FAD5B-D9CB-469F-A165-70867728950E"), "\"0f8fad5b-d9cb-469f-a165-70867728950e\"");
    }

    [Test]
    public void Dates_and_times_of_day_are_as_chrono_has_them()
    {
        Pins((new DateOnly(24, 5, 6), new TimeOnly(7, 8), new TimeOnly(7, 8, 9, 500)), """["0024-05-06","07:08:00","07:08:09.500"]""");
        Pins(new Dictionary<DateOnly, TimeOnly?> { [DateOnly.MaxValue] = TimeOnly.MaxValue }, """{"9999-12-31":"23:59:59.999999900"}""");
        Assert.That(Read<TimeOnly[]>("""["07:08","23:59:59.999999999"]"""), Is.EqualTo(new[] { new TimeOnly(7, 8), TimeOnly.MaxValue }));
        Refuses<DateOnly>("\"05/06/2024\"", "Expected a date");
        Refuses<DateOnly>("\"2023-02-29\"", "Expected a date");
        Refuses<TimeOnly>("\"07:08:09.0000000Z\"", "Expected a time of day");
    }

    [Test]
    public void A_big_integer_is_a_number_of_bounded_length()
    {
        Pins(1 - BigInteger.Pow(10, 10_000), "-" + new string('9', 10_000));
        Refuses<BigInteger>("1.0", "Expected an integer");
        Refuses<BigInteger>(new string('1', 10_001), "10,000 digits");
        Assert.That(() => Write(BigInteger.Pow(10, 10_000)), Throws.TypeOf<JsonException>());
    }

    [Test]
    public void Results()
    {
        Pins<Result<Unit, string>>(Result.Ok(), """{"Ok":null}""");
        Pins<Result<string, string>>(Result.Err("no"), """{"Err":"no"}""");
        Assert.That(Read<Result<int, string>>("""{"Ok":3}"""), Is.EqualTo((Result<int, string>)3));
        Assert.That(
            () => Read<Result<int, string>>("""{"Err":"no"}""").Value, Throws.InvalidOperationException.With.Message.Contains("Err(no)"));
    }

    [Test]
    public void Ids_and_capabilities_follow_ID_4()
    {
        var address = Address.Parse("n.os@a:b:c");
        Pins((address, address.Process, address.Package), """["n.os@a:b:c","a:b:c",{"package_name":"b","publisher_node":"c"}]""");
        Pins(Capability.Messaging(address), """{"issuer":"n.os@a:b:c","params":"\"messaging\""}""");
        Pins(new Dictionary<PackageId, Dictionary<ProcessId, int>> { [address.Package] = new() { [address.Process] = 1 } },
            """{"b:c":{"a:b:c":1}}""");
        Refuses<Address>("\"a:b:c\"", "Expected an address");
    }

    [Test]
    public void On_exit_is_as_the_kernel_has_it()
    {
        Pins(OnExit.Restart, "\"Restart\"");
        Pins(
            OnExit.Send(new Request(Address.Parse("our@a:b:c"), "hi")),
            """{"Requests":[["our@a:b:c",{"inherit":false,"expects_response":null,"body":[104,105],"metadata":null,"capabilities":[]},null]]}""");
        const string Full =
            """{"Requests":[["our@a:b:c",{"inherit":true,"expects_response":18446744073709551615,"body":[],"metadata":"m",""" +
            """
            "capabilities":[[{"issuer":"n@a:b:c","params":"1"},[7]]]},{"mime":null,"bytes":[1]}]]}
            """;
        Assert.That(Write(Read<OnExit>(Full)), Is.EqualTo(Full));
    }

    [Test]
    public void System_Text_Json_is_bridged()
    {
        Assert.That(Write(Read<JsonElement>("""{ "b": [1.50, "\u00e9"], "a": null }""")), Is.EqualTo("""{"b":[1.50,"é"],"a":null}"""));
        var json = Json.Serialize(new Foreign("<é"), ForeignContext.Default.Foreign);
        Assert.That(Encoding.UTF8.GetString(json), Is.EqualTo("""{"Name":"<é"}"""));
        Assert.That(Json.Deserialize(json, ForeignContext.Default.Foreign), Is.EqualTo(new Foreign("<é")));
        Assert.That(Json.TryDeserialize("[]"u8, ForeignContext.Default.Foreign, out _), Is.False);
    }

    internal sealed record Foreign(string Name);

    [JsonSerializable(typeof(Foreign))]
    internal sealed partial class ForeignContext : JsonSerializerContext;
}
