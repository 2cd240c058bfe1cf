namespace ProcessLib.Vfs.Tests;

public sealed class LimitTests : VfsFixture
{
    private const string Quota = "MaxPackageFileBytes";

    // The drive and one file cost 4096 each.
    private static readonly NodeOptions Small = new() { Limits = new() { MaxPackageFileBytes = 8192 + 10_000 } };

    [Test]
    public async Task Every_way_to_grow_stops_at_the_package_limit_and_changes_nothing()
    {
        await RebootWith(Small);
        var full = new string('x', 10_000);
        await Do("a", "Write", full);

        await Fails("a", "Write", full + "y", Quota);
        await Fails("a", "WriteAll", new string('y', 10_001), Quota);
        await Fails("a", "Append", "y", Quota);
        await Fails("a", """{"SetLen":18446744073709551615}""", saying: Quota);
        await Fails("a", To("CopyFile", "b"), saying: Quota);
        foreach (var action in new[] { "CreateFile", "CreateDir", "CreateDirAll", "Write" })
            await Fails("b", action, "", Quota);
        Assert.That(await AddZip(Drive, Zip(("b", ""))), Does.Contain(Quota));

        Assert.That((await Read("a"), await Cursor("a")), Is.EqualTo((full, 0UL)));
        await Do("/other:pub.os/data", "CreateDrive", from: Test.AddProbe("main:other:pub.os"));
    }

    [Test]
    public async Task Every_way_to_shrink_gives_the_space_back_exactly()
    {
        await RebootWith(Small);
        Node.Grant(Owner.Address.Process, VfsCapabilities.Root(Node.Name));
        await Do("/other:pub.os/data", "CreateDrive");
        var ways = new[]
        {
            ("a", "RemoveFile"),
            ("a", "CreateFile"),
            ("a", "Write"),
            ("a", """{"SetLen":0}"""),
            (Drive, "RemoveDirAll"),
            (Drive, To("Rename", "/other:pub.os/data")),
        };
        foreach (var (path, action) in ways)
        {
            await Do("a", "Write", new string('x', 10_000));
            await Fails("a", "Append", "y", Quota);
            await Do(path, action, "");
            await Do(Drive, "CreateDrive");
        }

        await Do("a", "Write", new string('x', 10_000));
        await Fails("/other:pub.os/data/a", "Append", "y", Quota);
    }

    [Test]
    public async Task Use_is_measured_at_the_first_write_and_again_only_before_a_refusal()
    {
        using var home = new TempFolder();
        await RebootWith(Small with { Home = home.Path });
        await Do("a", "Write", new string('x', 10_000));
        await RebootWith(Small with { Home = home.Path });
        await Fails("b", "CreateFile", saying: Quota);

        File.Delete(OnDisk("a"));
        await Fails("b", "CreateFile", saying: Quota);
        Test.Clock.Advance(10 * Second);
        await Do("b", "CreateFile");
    }

    [Test]
    public async Task An_answer_too_large_for_a_message_is_an_error_and_not_a_timeout()
    {
        await RebootWith(new() { Limits = new() { MaxMessageBytes = 100_000, MaxListingBytes = 500 } });
        await Do("a", "CreateFile");
        await Do("a", """{"SetLen":20000}""");
        await Fails("a", "ReadToString", saying: "MaxMessageBytes");
        await Do("a", """{"SetLen":200000}""");
        foreach (var action in new[] { "Read", "ReadToEnd", """{"ReadExact":{"length":100000}}""" })
            await Fails("a", action, saying: "MaxMessageBytes");
        foreach (var i in Enumerable.Range(0, 10))
            await Do($"file{i}", "CreateFile");
        await Fails(Drive, "ReadDir", saying: "MaxListingBytes");
    }

    [Test]
    [Platform(Exclude = "Win", Reason = "The file would not be sparse.")]
    public async Task Slow_work_holds_up_nobody_else_and_ends_with_the_node()
    {
        await RebootWith(new() { Limits = new() { MaxPackageFileBytes = long.MaxValue } });
        await Do("a", "CreateFile");
        await Do("a", """{"SetLen":1099511627776}""");
        await Owner.SendAsync(RequestFor("a", "Hash"));

        await Do("a", "Append", "x", Test.AddProbe("other:app:pub.os"));
        Test.Clock.Advance(5 * Second);
        Assert.That((await Owner.NextErrorAsync()).Kind, Is.EqualTo(SendErrorKind.Timeout));
        await Node.DisposeAsync();
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    [Platform("Linux")]
    public async Task VFS_42_files_in_use_hold_no_descriptors()
    {
        await Owner.RunAsync(process =>
        {
            foreach (var path in Enumerable.Range(0, 1500).Select(i => $"{Drive}/{i}"))
            {
                process.Vfs.Call(new VfsRequest(path, new VfsAction.CreateFile()));
                process.Vfs.Call(new VfsRequest(path, new VfsAction.WriteAll()), BlobOf(path));
            }
        });

        Assert.That(await Cursor("0"), Is.EqualTo($"{Drive}/0".Length));
        Assert.That(
            Directory.GetFileSystemEntries("/proc/self/fd").Select(link => new FileInfo(link).LinkTarget ?? ""),
            Has.None.Contain(OnDisk(Drive)));
    }

    [Test]
    public async Task Cursors_are_bounded_and_none_is_lost()
    {
        await RebootWith(new() { Limits = new() { MaxCursorBytes = 150 } });
        await Do("a", "CreateFile");
        await Do("b", "CreateFile");
        await Do("a", "WriteAll", "x");
        await Fails("b", "WriteAll", "y", "MaxCursorBytes");
        Assert.That((await Cursor("a"), await Read("b")), Is.EqualTo((1UL, "")));

        await Do("a", "CloseFile");
        await Do("b", "WriteAll", "y");
    }

    [Test]
    public async Task Names_and_paths_that_are_too_long_are_refused()
    {
        await Fails(new string('n', 300), "CreateFile");
        Assert.That(await Send(string.Join('/', Enumerable.Repeat("d", 200)), "CreateDirAll"), Is.EqualTo(Malformed));
    }
}
