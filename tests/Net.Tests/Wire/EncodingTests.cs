using System.Buffers;
using CsCheck;
using MessagePack;

namespace ProcessLib.Tests;

public class EncodingTests
{
    private const string RequestHex =
        "9601aa612e6f7340703a713a72aa622e6f7340703a713a72aa612e6f7340703a713a7281a75265717565737495c205926869c09092c091ccff";

    private const string ResponseHex = "9601aa622e6f7340703a713a72aa612e6f7340703a713a72c081a8526573706f6e73659294c2926f6bc090c0c0";

    private static readonly Address A = Address.Parse("a.os@p:q:r");
    private static readonly Address B = Address.Parse("b.os@p:q:r");

    [Test]
    public void Envelopes_have_the_bytes_of_ENC_3()
    {
        var request = new Envelope(1, A, B, IsRequest: true, "hi"u8.ToArray())
        {
            Rsvp = A,
            TimeoutSeconds = 5,
            Blob = new Blob(new byte[] { 255 }),
        };
        Assert.That(Hex(request), Is.EqualTo(RequestHex));
        Assert.That(Hex(new Envelope(1, B, A, IsRequest: false, "ok"u8.ToArray())), Is.EqualTo(ResponseHex));
        foreach (var hex in (string[])[RequestHex, ResponseHex])
            Assert.That(Hex(EnvelopeCodec.Read(Convert.FromHexString(hex))), Is.EqualTo(hex));
    }

    [Test]
    public void Capabilities_identities_and_handshakes_have_the_bytes_of_ENC_3()
    {
        Assert.That(
            Convert.ToHexStringLower(EnvelopeCodec.WriteCapability(new(), Capability.Messaging(A)).Written),
            Is.EqualTo("92aa612e6f7340703a713a72ab226d6573736167696e6722"));
        Assert.That(Convert.ToHexStringLower(new HandshakePayload("a.os", [1, 200]).ToBytes()), Is.EqualTo("9401a4612e6f739201ccc8c2"));
        var writer = new PackWriter().Case("Peer");
        NodeIdentity.Write(writer, new("a.os", "01", new() { Ip = "127.0.0.1", WebSocketPort = 9000 }));
        Assert.That(
            Convert.ToHexStringLower(writer.Written),
            Is.EqualTo("81a45065657293a4612e6f73a2303181a644697265637492a93132372e302e302e3181a27773cd2328"));
    }

    [Test]
    public void Records_are_read_as_maps_too_and_bytes_as_binary_or_wide_integers()
    {
        var json = """
            {"target":"b.os@p:q:r","later":[[{"x":1.5}],-3],"id":1,"source":"a.os@p:q:r","rsvp":"a.os@p:q:r","lazy_load_blob":{"bytes":[255]},
             "message":{"Request":{"body":[104,105],"inherit":false,"expects_response":5,"capabilities":[]}}}
            """;
        Assert.That(Hex(EnvelopeCodec.Read(MessagePackSerializer.ConvertFromJson(json))), Is.EqualTo(RequestHex));
        foreach (var body in (string[])["c4026869", "92cd0068d069"])
            Assert.That(Hex(EnvelopeCodec.Read(Convert.FromHexString(RequestHex.Replace("926869", body)))), Is.EqualTo(RequestHex));
    }

    [TestCase("9601", "9701", TestName = "A record with a field too many")]
    [TestCase("926869", "9268cd0100", TestName = "A byte of 256")]
    [TestCase("926869", "9268ff", TestName = "A negative byte")]
    [TestCase("926869", "ddffffffff", TestName = "A count beyond the input")]
    [TestCase("aa622e6f7340", "aa622e6f733a", TestName = "A target that is no address")]
    [TestCase("aa622e", "aaff2e", TestName = "Text that is not UTF-8")]
    public void A_wrong_envelope_is_a_format_error(string part, string replacement) =>
        Assert.Throws<FormatException>(() => EnvelopeCodec.Read(Convert.FromHexString(RequestHex.Replace(part, replacement))));

    [Test]
    public void Any_depth_of_nesting_is_skipped()
    {
        byte[] nested = [.. Convert.FromHexString(ResponseHex[..^4]), .. Enumerable.Repeat((byte)0x91, 1_000_000), 0xc0, 0xc0];
        Assert.That(Hex(EnvelopeCodec.Read(nested)), Is.EqualTo(ResponseHex));
    }

    [Test]
    public void The_writer_agrees_with_another_library_at_every_change_of_width()
    {
        foreach (var size in (int[])[0, 15, 16, 31, 32, 127, 128, 255, 256, 65_535, 65_536])
        {
            var expected = new ArrayBufferWriter<byte>();
            var other = new MessagePackWriter(expected);
            other.Write(new string('x', size));
            other.Write((ulong)size);
            other.Write((ulong)size << 16);
            other.WriteArrayHeader(size);
            other.WriteMapHeader(size);
            other.Flush();
            var ours = new PackWriter()
                .Text(new string('x', size))
                .Number((ulong)size)
                .Number((ulong)size << 16)
                .Array(size)
                .Map(size)
                .ToArray();
            Assert.That(Convert.ToHexString(ours), Is.EqualTo(Convert.ToHexString(expected.WrittenSpan)));
            var reader = new PackReader(ours);
            Assert.That((reader.Text().Length, reader.Number(), reader.Number()), Is.EqualTo((size, (ulong)size, (ulong)size << 16)));
        }
    }

    [Test]
    public void Bytes_are_written_as_another_library_writes_integers_and_read_back() =>
        Gen.OneOf(Gen.Byte, Gen.Const((byte)0xcc))
            .Array[0, 200]
            .ForEach(
        bytes =>
        {
            var writer = new PackWriter([]);
            PackedBytes.Write(writer, bytes);
            var expected = MessagePackSerializer.Serialize(Array.ConvertAll(bytes, next => (int)next));
            var reader = new PackReader([.. expected, .. Enumerable.Repeat((byte)1, 16)]);
            Assert.That(
                writer.Written.SequenceEqual(expected)
                    && PackedBytes.Read(ref reader).SequenceEqual(bytes)
                    && reader.Position == expected.Length);
        },
        usualRounds: 3000);

    [Test]
    public void The_fast_byte_reader_takes_exactly_what_the_plain_one_does()
    {
        var random = Fuzz.Random(1);
        byte[] odd = [0xcc, 0xcd, 0xd0, 0xc0, 0xff, 0];
        var taken = 0;
        for (var i = 0; i < Fuzz.Rounds(3000); i++)
        {
            var bytes = new byte[random.Next(16, 80)];
            random.NextBytes(bytes);
            var input = new PackWriter().Bytes(bytes).Bytes(bytes).ToArray();
            input[random.Next(3, bytes.Length)] = odd[random.Next(odd.Length)];
            var plain = Try(input, static (ref reader) => reader.Bytes());
            Assert.That(Try(input, PackedBytes.Read), Is.EqualTo(plain));
            taken += plain is null ? 0 : 1;
        }

        Assert.That(taken, Is.InRange(Fuzz.Rounds(300), Fuzz.Rounds(2700)));

        static string? Try(byte[] input, PackRead<byte[]> read)
        {
            var reader = new PackReader(input);
            try
            {
                return Convert.ToHexString(read(ref reader)) + reader.Position;
            }
            catch (FormatException)
            {
                return null;
            }
        }
    }

    [Test]
    public void A_damaged_envelope_is_a_format_error_or_an_envelope_that_can_be_written_again()
    {
        var signed = new Capability(A, "1") { Signature = [1, 200] };
        var full = new Envelope(ulong.MaxValue, A, B, true, new byte[40])
        {
            Metadata = "é",
            Capabilities = [signed],
            Blob = new Blob(new byte[] { 200, 1 }, "a/b"),
        };
        var asMap =
            """{"id":1,"source":"a@p:q:r","target":"b@p:q:r","message":{"Response":[{"inherit":true,"body":[],"capabilities":[]},[1]]}}""";
        byte[][] originals = [ScriptedPeer.Encode(full), Convert.FromHexString(ResponseHex), MessagePackSerializer.ConvertFromJson(asMap)];
        var random = Fuzz.Random(2);
        var taken = 0;
        for (var i = 0; i < Fuzz.Rounds(6000); i++)
        {
            var bytes = originals[i % originals.Length].ToList();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(random.Next(3), bytes.Count - at));
                bytes.Insert(at, (byte)random.Next(256));
            }

            Assert.That(() => NetAction.Read([.. bytes]), Throws.Nothing);
            try
            {
                var once = Hex(EnvelopeCodec.Read([.. bytes]));
                Assert.That(Hex(EnvelopeCodec.Read(Convert.FromHexString(once))), Is.EqualTo(once));
                taken++;
            }
            catch (FormatException)
            {
                // The only exception that is allowed.
            }
        }

        Assert.That(taken, Is.InRange(Fuzz.Rounds(30), Fuzz.Rounds(3000)));
    }

    private static string Hex(Envelope envelope) => Convert.ToHexStringLower(ScriptedPeer.Encode(envelope));
}
