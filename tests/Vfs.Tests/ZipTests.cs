using System.Buffers.Binary;
using System.Text;
using CsCheck;

namespace ProcessLib.Vfs.Tests;

public sealed class ZipTests : VfsFixture
{
    private const string Refused = """{"Err":"UnzipError"}""";

    protected override NodeOptions Options => new() { Limits = new() { MaxUnzippedBytes = 1000, MaxZipEntries = 8 } };

    [Test]
    public async Task VFS_51_53_entries_land_under_the_path_and_other_files_stay()
    {
        await Do("site", "CreateDir");
        await Do("site/kept", "Write", "kept");
        await Do("site/a", "Write", "an old one");

        Assert.That(await AddZip("site", Zip(("a", "1"), ("x/y/b:c", "2"), ("x\\d", "3"), ("empty/", ""))), Is.EqualTo(Ok));
        Assert.That(await AddZip("new/deep", Zip()), Is.EqualTo(Ok));

        Assert.That(
            (await Read("site/kept"), await Read("site/a"), await Read("site/x/y/b:c"), await Read("site/x/d")),
            Is.EqualTo(("kept", "1", "2", "3")));
        foreach (var empty in new[] { "site/empty", "new/deep" })
            Assert.That(await Send(empty, "ReadDir"), Is.EqualTo("""{"ReadDir":[]}"""));
    }

    [TestCase("../x")]
    [TestCase("a/../../x")]
    [TestCase("..\\x")]
    [TestCase("/x")]
    [TestCase("C:\\x")]
    [TestCase("good/x")]
    [TestCase("1/2/3/4/5/6/7/8")]
    public async Task VFS_52_one_bad_name_and_nothing_is_written(string name)
    {
        Assert.That(await AddZip("out", Zip(("good", "1"), (name, "2"))), Is.EqualTo(Refused));
        Assert.That(await Send(Drive, "ReadDir"), Is.EqualTo("""{"ReadDir":[]}"""));
    }

    [Test]
    public async Task VFS_54_the_expanded_size_is_limited_even_if_the_archive_lies()
    {
        var zip = Zip(("a", new string('x', 1001)));
        Assert.That(await AddZip("out", zip), Is.EqualTo(Refused));
        BinaryPrimitives.WriteInt32LittleEndian(DirectoryRecord(zip)[24..], 10);

        Assert.That(await AddZip("out", zip), Is.EqualTo(Refused));
        await Fails("out/a", "Len");
    }

    [Test]
    public async Task A_link_is_refused()
    {
        var zip = Zip(("a", "../target"));
        BinaryPrimitives.WriteUInt16LittleEndian(DirectoryRecord(zip)[40..], 0xA1FF);

        Assert.That(await AddZip("out", zip), Is.EqualTo(Refused));
    }

    [Test]
    public async Task VFS_54_what_is_no_archive_names_the_path_in_the_VFS() =>
        Assert.That(
            await AddZip("out", "text"u8.ToArray()),
            Does.StartWith("""{"Err":{"ParseError":""").And.EndWith("\"path\":\"/app:pub.os/data/out\"}}}"));

    [Test]
    public void A_damaged_archive_gives_the_right_bytes_or_a_refusal()
    {
        const string text = "some text, some text, some text";
        var zip = Zip(("d/a", text));
        Gen.Select(Gen.Int[0, zip.Length - 1], Gen.Byte).Array[1, 3].ForEach(
            changes =>
            {
                var damaged = zip.ToArray();
                foreach (var (at, value) in changes)
                    damaged[at] = value;
                try
                {
                    using var archive = SafeZip.Open(damaged, Options.Limits);
                    foreach (var entry in archive.Entries.Where(entry => !entry.IsDirectory))
                    {
                        var copy = new MemoryStream();
                        entry.CopyTo(copy);
                        Assert.That(Encoding.UTF8.GetString(copy.ToArray()), Is.EqualTo(text));
                    }
                }
                catch (BadZipException)
                {
                    // The one way to fail.
                }
            },
            usualRounds: 2000);
    }

    private static Span<byte> DirectoryRecord(byte[] zip) => zip.AsSpan(zip.AsSpan().IndexOf("PK\x01\x02"u8));
}
