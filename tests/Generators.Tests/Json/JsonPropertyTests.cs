using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using CsCheck;
using ProcessLib;
using ProcessLib.TestSupport;

namespace Generators.Tests;

/// <summary>Our reader and writer against System.Text.Json, on seeded input.</summary>
public sealed class JsonPropertyTests
{
    private static readonly Gen<string> Text =
        Gen.OneOfConst("a", "key", " ", "\"", "\\", "/", "\n", "\0", "\u001f", "\u007f", "é", "\u2028", "😀", new string('x', 31))
            .Array[0, 6].Select(string.Concat);

    private static readonly Gen<JsonNode?> Node = Gen.Recursive<JsonNode?>(
        (depth, inner) =>
            Gen.Int[0, depth < 3 ? 6 : 4]
                .SelectMany(kind =>
                    kind switch
    {
        0 => Gen.Const(() => (JsonNode?)null),
        1 => Gen.Bool.Select(v => (JsonNode?)v),
        2 => Gen.Long.Select(v => (JsonNode?)v),
        3 => Gen.Double.Where(double.IsFinite).Select(v => (JsonNode?)v),
        4 => Text.Select(v => (JsonNode?)v),
        5 => inner.Array[0, 4].Select(v => (JsonNode?)new JsonArray(v)),
        _ => Gen.Select(Text, inner).Array[0, 4].Select(
            v => (JsonNode?)new JsonObject(v.DistinctBy(p => p.Item1).Select(p => KeyValuePair.Create(p.Item1, p.Item2)))),
    }));

    private static readonly Gen<byte[]> Damage = Gen.OneOf(
        Gen.OneOfConst("", "", ",", ":", "\"", "\\", "[", "]", "{", "}", "0", "9", "25", "-", ".", "e", " ", "\t", "\f", "null", "\\ud83d",
            "\\u00").Select(Encoding.UTF8.GetBytes),
        Gen.Byte.Array[1]);

    [Wire]
    internal sealed record Sample(
        long Signed, ulong Unsigned, double Real, float Short, string Text, byte[] Bytes, Dictionary<string, int?> Map);

    private static Gen<Sample> Samples => Gen.Select(
        Gen.Long, Gen.ULong, Gen.Double.Where(double.IsFinite), Gen.Float.Where(float.IsFinite), Text, Gen.Byte.Array[0, 20],
        Gen.Dictionary(Text, Gen.Int.Nullable())[0, 3], (a, b, c, d, e, f, g) => new Sample(a, b, c, d, e, f, g));

    [Test]
    public void We_accept_exactly_the_JSON_that_it_does() => ForDamaged(
        Gen.Select(Node, Gen.Bool, (node, indent) => JsonSerializer.SerializeToUtf8Bytes(node, indent ? Indented : null)),
        json =>
        {
            // Skipping is the reader alone, whereas a JsonElement is checked again by System.Text.Json.
            var accepted = Json.TryDeserialize(json, new Skipper(), out _);
            Assert.That(accepted, Is.EqualTo(Tokens(json) is not null), () => Convert.ToHexString(json));
            if (accepted)
                Assert.That(Tokens(Json.Serialize(Json.Deserialize<JsonElement>(json))), Is.EqualTo(Tokens(json)));
            return accepted;
        });

    [Test]
    public void Byte_arrays_are_read_as_it_reads_them() => ForDamaged(Gen.Byte.Array[0, 8].Select(bytes => Json.Serialize(bytes)), json =>
    {
        List<byte>? expected = null;
        try
        {
            expected = JsonSerializer.Deserialize<List<byte>>(json);
        }
        catch (JsonException)
        {
        }

        var accepted = Json.TryDeserialize<byte[]>(json, out var bytes);
        Assert.That(bytes, Is.EqualTo(expected), () => Encoding.UTF8.GetString(json));
        return accepted;
    });

    [Test]
    public void A_damaged_record_is_refused_or_read_as_it_reads_it() => ForDamaged(Samples.Select(sample => Json.Serialize(sample)), json =>
    {
        if (!Json.TryDeserialize<Sample>(json, out var sample))
            return false;
        AssertReadAlike(json, sample);
        return true;
    });

    [Test]
    public void What_we_write_both_read_back()
    {
        var random = Fuzz.Pcg(7);
        for (var i = 0; i < Fuzz.Rounds(3000); i++)
        {
            var sample = Samples.Generate(random, null, out _);
            var json = Json.Serialize(sample);
            AssertReadAlike(json, sample);
            AssertReadAlike(json, Json.Deserialize<Sample>(json));
        }
    }

    [Test]
    public void Nesting_ends_where_serde_ends_it()
    {
        static string Nested(int depth) => new string('[', depth) + new string(']', depth);
        Assert.That(JsonAssert.Write(JsonAssert.Read<JsonElement>(Nested(127))), Is.EqualTo(Nested(127)));
        JsonAssert.Refuses<JsonElement>(Nested(128), "nested more than 127 deep");
        JsonAssert.Refuses<Sample>("{\"unknown\":" + Nested(1_000_000), "nested more than 127 deep");
    }

    private static JsonSerializerOptions Indented { get; } = new() { WriteIndented = true };

    private static void AssertReadAlike(byte[] json, Sample sample)
    {
        var root = JsonElement.Parse(json);
        Assert.That(
            (root.GetProperty("signed").GetInt64(), root.GetProperty("unsigned").GetUInt64(), root.GetProperty("real").GetDouble(),
                root.GetProperty("short").GetSingle(), root.GetProperty("text").GetString()),
            Is.EqualTo((sample.Signed, sample.Unsigned, sample.Real, sample.Short, sample.Text)));
        Assert.That(root.GetProperty("bytes").Deserialize<List<byte>>(), Is.EqualTo(sample.Bytes));
        Assert.That(root.GetProperty("map").Deserialize<Dictionary<string, int?>>(), Is.EqualTo(sample.Map));
    }

    /// <summary>Runs a check, which says whether the text was accepted, on texts with up to two edits.</summary>
    private static void ForDamaged(Gen<byte[]> texts, Func<byte[], bool> check)
    {
        var runs = Fuzz.Rounds(4000);
        var random = Fuzz.Pcg(42);
        var accepted = 0;
        for (var i = 0; i < runs; i++)
        {
            var json = texts.Generate(random, null, out _);
            foreach (var damage in Damage.Array[0, 2].Generate(random, null, out _))
            {
                var at = (int)random.Next((uint)json.Length + 1);
                json = [.. json[..at], .. damage, .. json.Skip(at + (int)random.Next(3))];
            }

            accepted += check(json) ? 1 : 0;
        }

        Assert.That(accepted, Is.InRange(runs / 5, runs * 4 / 5), "Both outcomes should be common.");
    }

    /// <summary>The tokens as System.Text.Json reads them, or null if it refuses the text.</summary>
    private static List<string>? Tokens(byte[] json)
    {
        try
        {
            var tokens = new List<string>();
            var reader = new Utf8JsonReader(json);
            while (reader.Read())
            {
                var isText = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
                tokens.Add(reader.TokenType + (isText ? reader.GetString() : Encoding.UTF8.GetString(reader.ValueSpan)));
            }

            return Utf8.IsValid(json) ? tokens : null;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private sealed class Skipper : WireConverter<Unit>
    {
        public override Unit Read(ref WireReader reader)
        {
            reader.Skip();
            return default;
        }

        public override void Write(WireWriter writer, Unit value) => writer.WriteNull();
    }
}
