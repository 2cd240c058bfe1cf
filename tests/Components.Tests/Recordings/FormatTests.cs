using System.Buffers.Binary;
using System.Text;

namespace Components.Tests;

public class FormatTests : RecordingFixture
{
    // Format 1, as docs/recordings.md describes it: each entry's length, its checksum and its bytes.
    private static readonly string[] Entries =
    [
        "5d000000 3c1b4194", // The header
        "010866616b652e6465760567756573740670726f62657307746573742e6f73002021a0270b7f66a1e4c25933f13a1e5a1bbb",
        "4757578072930c8189131f9c6aaae18080808001008080deb9adbba3f3088080deb9adbba3f30880ade204",
        "01000000 2103b985 14", // get-state
        "02000000 a70c489d 2100", // No state
        "0a000000 11ca083d 318080deb9adbba3f308", // The time
        "05000000 6490979b 0301026869", // A print
        "01000000 3e942342 10", // receive
        "3c000000 f1626943", // A request with a blob, metadata and a timeout
        "208080deb9adbba3f308000866616b652e64657604706565720670726f62657307746573742e6f730470696e67010103612f",
        "62017801016d00000105",
        "06000000 48c33bc5 150470696e67", // set-state
        "0a000000 8d18b5a2 1204706f6e6700000000", // send-response
        "08000000 a1f9ec0b 0202054f6f70732e", // It crashed
    ];

    private static readonly byte[] Sample =
        [.. "ProcessLib recording 1\n"u8, .. Convert.FromHexString(string.Concat(Entries).Replace(" ", ""))];

    private static readonly Script Pong = new(host =>
    {
        _ = (host.GetState(), host.Time.GetUtcNow());
        host.PrintToTerminal(1, "hi");
        host.SetState(((IncomingRequest)host.Receive()).Body);
        _ = (host.Our(), host.HasBlob(), host.GetBlob(), host.LastBlob());
        host.SendResponse(new Response("pong"));
        throw new ProcessFailedException("Oops.");
    });

    [Test]
    public async Task A_run_is_written_in_format_1()
    {
        var guest = Test.AddProcess("guest", Pong);
        await Test.AddProbe("peer").CallAsync(Ask(guest, "ping") with { Blob = BlobOf("x", "a/b"), Metadata = "m" });
        await FailureAsync(guest);

        Assert.That(Path.GetFileName(Files.Single()), Is.EqualTo("guest_probes_test.os-1.recording"));
        Assert.That(Convert.ToHexString(await File.ReadAllBytesAsync(Files[0])), Is.EqualTo(Convert.ToHexString(Sample)));
    }

    [Test]
    public void Format_1_is_listed_and_replayed()
    {
        Assert.That(Conversation.Of(Read(Sample)), Is.EqualTo(new[]
        {
            "fake.dev@guest:probes:test.os starts at 2033-05-18 03:33:20Z",
            "                  asks for its state",
            "                  has no state",
            "                  prints at level 1: hi",
            "   1     0.000 s  gets a request from fake.dev@peer:probes:test.os: ping, blob of type a/b x, metadata m, timeout 5 s",
            "                  saves: ping",
            "                  responds: pong",
            "The recorded run crashed there:\nOops.",
        }));
        Assert.That(
            new Replay(Read(Sample)).Run(Pong, isExact: true, default).Text,
            Is.EqualTo("It crashed as recorded, after message 1 of 1:\nOops."));
    }

    [Test]
    public void A_later_format_and_other_files_are_refused_by_name()
    {
        Assert.That(() => Read([.. "ProcessLib recording 2\n"u8]), Throws.TypeOf<ReplayException>().With.Message.Contains("of format 2"));
        Assert.That(() => Read([]), Throws.TypeOf<ReplayException>().With.Message.Contains("is not a recording"));
        Assert.That(() => RecordingFile.Read(Folder), Throws.TypeOf<ReplayException>().With.Message.Contains("is a folder"));
    }

    [Test]
    public void No_changed_byte_and_no_cut_goes_unnoticed()
    {
        for (var at = 0; at < Sample.Length; at++)
        {
            foreach (var changed in new[] { Sample[..at], [.. Sample[..at], (byte)~Sample[at], .. Sample[(at + 1)..]] })
            {
                var path = Write(changed);
                Assert.That(
                    () => Recording.Verify(path, "unused.wasm"),
                    Throws.TypeOf<ReplayException>().With.Message.Contains(path),
                    $"At {at}");
            }
        }
    }

    [Test]
    public void A_kill_in_the_middle_of_an_entry_leaves_those_before_it()
    {
        // The length comes last.
        var last = Sample.Length - 16;
        var file = Read([.. Sample[..last], 0, 0, 0, 0, .. Sample[(last + 4)..^3], .. new byte[RecordingWriter.EndBytes]]);

        Assert.That((file.Damage, file.Ending, file.Entries.Count), Is.EqualTo(((string?)null, Ending.Cut, 8)));
    }

    [Test]
    public void Any_entry_with_a_right_checksum_is_read_or_is_damage()
    {
        var (random, starts) = (Fuzz.Random(1), new List<int>());
        for (var at = RecordingFile.Mark.Length; at < Sample.Length; at += 8 + BinaryPrimitives.ReadInt32LittleEndian(Sample.AsSpan(at)))
            starts.Add(at);
        var replayed = 0;
        for (var round = 0; round < Fuzz.Rounds(1000); round++)
        {
            var (bytes, start) = (Sample.ToArray(), starts[random.Next(starts.Count)]);
            var entry = bytes.AsSpan(start + 8, BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(start)));
            entry[random.Next(entry.Length)] = (byte)random.Next(random.Next(2) == 0 ? 64 : 256);
            BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(start + 4), Checksum.Of(entry));
            try
            {
                var file = Read(bytes);
                var text = string.Concat(Conversation.Of(file)) + new Replay(file).Run(Pong, isExact: round % 2 == 0, default).Text;
                Assert.That(text, Does.Not.Match(@"InvalidDataException|NullReference|\e"));
                replayed++;
            }
            catch (ReplayException e)
            {
                Assert.That(e.Message, Does.Contain("damaged at its start"));
            }
        }

        Assert.That(replayed, Is.GreaterThan(Fuzz.Rounds(500)));
    }

    [Test]
    public void A_guests_text_stays_on_its_line_and_steers_no_terminal()
    {
        var entry = new EntryWriter(1000).Begin(EntryKind.SetState).Bytes(Encoding.UTF8.GetBytes("a\n   2 b\e[2J\u202E")).Entry;
        Assert.That(EntryText.Of(entry, 100), Is.EqualTo(@"saves: a\n   2 b\u001b[2J\u202e"));
    }

    private string Write(byte[] bytes)
    {
        var path = Path.Join(Folder, "sample");
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private RecordingFile Read(byte[] bytes) => RecordingFile.Read(Write(bytes));
}
