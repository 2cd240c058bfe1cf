namespace ProcessLib.Vfs.Tests;

/// <summary>A program's file is not read again while it is unchanged.</summary>
[Platform("Linux")]
public sealed class KnownProgramTests : VfsFixture
{
    private const string Program = Drive + "/child.wasm";

    private ReadOnlyMemory<byte> _known;

    [SetUp]
    public async Task KnowProgram()
    {
        await Do(Program, "Write", "first");
        Assume.That(
            File.GetLastWriteTimeUtc(OnDisk(Program)).Ticks % TimeSpan.TicksPerMillisecond,
            Is.Not.Zero,
            "The file system's times are coarse.");
        await Settle();
        _known = await Content();
    }

    [Test]
    public async Task Every_reader_gets_the_same_memory_but_an_array_of_its_own()
    {
        var array = await Owner.RunAsync(process => process.Vfs.File(Program).ReadAllBytes());
        array[0] = 0;

        Assert.That((await Content()).Equals(_known));
        Assert.That(await Read(Program), Is.EqualTo("first"));
    }

    [Test]
    public async Task SPN_2_the_readers_rights_still_count() =>
        Assert.That(await Send(Program, "Read", from: Test.AddProbe("main:other:pub.os")), Is.EqualTo("""{"Err":"NoReadCap"}"""));

    [Test]
    public async Task A_change_shows_even_if_it_keeps_the_length_and_the_time_of_writing()
    {
        var written = File.GetLastWriteTimeUtc(OnDisk(Program));
        await File.WriteAllTextAsync(OnDisk(Program), "again");
        File.SetLastWriteTimeUtc(OnDisk(Program), written);

        Assert.That(await Read(Program), Is.EqualTo("again"));
        await Settle();
        Assert.That(await Read(Program), Is.EqualTo("again"));
        Assert.That(_known.Span.SequenceEqual("first"u8));
    }

    // The file system's clock cannot be faked.
    private static Task Settle() => Task.Delay(150);

    private async Task<ReadOnlyMemory<byte>> Content() => (await Owner.CallAsync(RequestFor(Program, "Read"))).Blob!.Bytes;
}
