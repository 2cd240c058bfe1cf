namespace ProcessLib.Vfs.Tests;

public sealed class ActionTests : VfsFixture
{
    [TestCase("")]
    [TestCase("""{"path":"/app:pub.os/data"}""")]
    [TestCase("""{"path":"/app:pub.os/data","action":"Format"}""")]
    [TestCase("""{"path":"/app:pub.os/data/a","action":{"SetLen":-1}}""")]
    public async Task VFS_3_a_body_that_does_not_parse_is_malformed(string body) =>
        Assert.That((await Owner.CallAsync(Ask(Service, body))).Text, Is.EqualTo(Malformed));

    [Test]
    public async Task VFS_4_to_6_a_success_echoes_metadata_and_an_error_does_not()
    {
        await Do("a", "Write", "");
        var read = await Owner.CallAsync(RequestFor("a", "Read") with { Metadata = "m" });
        var missing = await Owner.CallAsync(RequestFor("b", "Read") with { Metadata = "m" });

        Assert.That((read.Metadata, read.Blob?.Mime, read.Blob?.Bytes.Length), Is.EqualTo(("m", "application/octet-stream", 0)));
        Assert.That((missing.Metadata, missing.Blob), Is.EqualTo(((string?)null, (Blob?)null)));
        Assert.That(missing.Text, Does.StartWith(IOError).And.EndWith("(os error 2)\"}}"));
    }

    [Test]
    public async Task VFS_4_a_success_goes_to_the_requester_whose_request_was_passed_on()
    {
        await Do("a", "Write", "hi");
        var answer = Test.CallAsync(Owner.Address, "fetch");
        await Owner.NextRequestAsync();
        await Owner.SendAsync(RequestFor("a", "Read") with { Timeout = null, Inherit = true });

        Assert.That(TextOf((await answer).Blob), Is.EqualTo("hi"));
    }

    [Test]
    public async Task VFS_8_requests_sent_without_waiting_take_effect_in_order()
    {
        var large = new string('x', 5 << 20);
        await Owner.SendAsync(RequestFor("a", "Write", BlobOf(large)) with { Timeout = null });
        foreach (var i in Enumerable.Range(0, 100))
            await Owner.SendAsync(RequestFor("a", "Append", BlobOf($"{i},")) with { Timeout = null });

        Assert.That((await Read("a"))![large.Length..], Is.EqualTo(string.Concat(Enumerable.Range(0, 100).Select(i => $"{i},"))));
    }

    [Test]
    public async Task VFS_13_to_15_directories_are_made_one_level_or_all()
    {
        await Do("/app:pub.os/other/ignored", "CreateDrive");
        await Fails("/app:pub.os/other/ignored", "Metadata");
        await Fails("a/b", "CreateDir");
        await Do("a", "CreateDir");
        await Fails("a", "CreateDir");
        await Do("/app:pub.os/new/x/y", "CreateDirAll");
        await Do("/app:pub.os/new/x/y", "CreateDirAll");
        await Do("f", "CreateFile");
        await Fails("f/x", "CreateDirAll");

        Assert.That(await Send("/app:pub.os/new/x/y", "Metadata"), Is.EqualTo("""{"Metadata":{"file_type":"Directory","len":0}}"""));
    }

    [Test]
    public async Task VFS_16_to_18_creating_opening_and_closing_rewind_the_cursor()
    {
        await Fails("a", """{"OpenFile":{"create":false}}""");
        await Do("a", """{"OpenFile":{"create":true}}""");
        foreach (var (action, left) in new[] { ("""{"OpenFile":{"create":true}}""", "abc"), ("CloseFile", "abc"), ("CreateFile", "") })
        {
            await Do("a", "WriteAll", "abc");
            await Do("a", action);
            Assert.That((await Cursor("a"), await Read("a")), Is.EqualTo((0UL, left)), action);
        }

        await Do("no/such/file", "CloseFile");
    }

    [Test]
    public async Task VFS_19_to_23_writes_treat_the_cursor_as_each_should()
    {
        await Do("a", "Write", "hello");
        await Do("a", "WriteAll", "J");
        await Do("a", "WriteAt", "E");
        Assert.That((await Read("a"), await Cursor("a")), Is.EqualTo(("JEllo", 2UL)));
        await Do("a", "Append", "!");
        await Do("a", "Write", "ab");
        await Do("a", """{"SetLen":3}""");
        await Do("a", "SyncAll");
        Assert.That((await Read("a"), await Cursor("a")), Is.EqualTo(("ab\0", 6UL)));
        await Do("a", "WriteAll", "z");
        Assert.That(await Read("a"), Is.EqualTo("ab\0\0\0\0z"));
    }

    [Test]
    public async Task VFS_24_to_29_reads_treat_the_cursor_as_each_should()
    {
        await Do("a", "Write", "0123456789");
        Assert.That(await Send("a", """{"Seek":{"Start":3}}"""), Is.EqualTo("""{"SeekFrom":{"new_offset":3}}"""));
        Assert.That(await Read("a", """{"ReadExact":{"length":2}}"""), Is.EqualTo("34"));
        Assert.That(await Read("a"), Is.EqualTo("0123456789"));
        Assert.That(await Read("a", "ReadToEnd"), Is.EqualTo("56789"));
        Assert.That(await Send("a", """{"Seek":{"End":-2}}"""), Is.EqualTo("""{"SeekFrom":{"new_offset":8}}"""));
        Assert.That(await Send("a", "ReadToString"), Is.EqualTo("""{"ReadToString":"89"}"""));
        Assert.That(await Send("a", """{"Seek":{"Current":5}}"""), Is.EqualTo("""{"SeekFrom":{"new_offset":15}}"""));
        Assert.That(await Read("a", "ReadToEnd"), Is.Empty);
        await Fails("a", """{"Seek":{"End":-11}}""");
        await Fails("a", """{"Seek":{"Start":18446744073709551615}}""");
        await Send("a", """{"Seek":{"Start":7}}""");
        await Fails("a", """{"ReadExact":{"length":18446744073709551615}}""");
        Assert.That(await Cursor("a"), Is.EqualTo(10));
        Assert.That(await Send("a", "Len"), Is.EqualTo("""{"Len":10}"""));
        Assert.That(await Send("a", "Metadata"), Is.EqualTo("""{"Metadata":{"file_type":"File","len":10}}"""));
    }

    [Test]
    public async Task VFS_31_a_listing_has_full_paths_without_the_slash_and_hides_nothing()
    {
        await Do("d/sub", "CreateDirAll");
        await Do("d/sub/.hidden: é", "Write", "");

        Assert.That(await Send("d", "ReadDir"), Is.EqualTo("""{"ReadDir":[{"path":"app:pub.os/data/d/sub","file_type":"Directory"}]}"""));
        Assert.That(
            await Send("d/sub/", "ReadDir"),
            Is.EqualTo("""{"ReadDir":[{"path":"app:pub.os/data/d/sub/.hidden: é","file_type":"File"}]}"""));
        await Fails("d/sub/.hidden: é", "ReadDir");
    }

    [Test]
    public async Task VFS_34_35_each_removal_takes_only_its_own_kind()
    {
        await Do("d/e", "CreateDirAll");
        await Do("d/e/f", "Write", "x");
        foreach (var (path, action) in new[] { ("d", "RemoveFile"), ("d", "RemoveDir"), ("d/e/f", "RemoveDir"), ("d/e/f", "RemoveDirAll") })
            await Fails(path, action);
        await Do("d/e/f", "RemoveFile");
        await Do("d/e", "RemoveDir");
        await Do("d/g", "Write", "x");
        await Do(Drive, "RemoveDirAll");
        foreach (var action in new[] { "RemoveFile", "RemoveDir", "RemoveDirAll" })
            await Fails(Drive, action);

        Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "vfs-staging")), Is.Empty);
    }

    [Test]
    public async Task VFS_36_37_moves_and_copies_replace_a_file()
    {
        await Do("a", "Write", "new");
        await Do("b", "Write", "older");
        await Do("c", "Write", "older");
        await Do("a", To("CopyFile", "b"));
        await Do("a", To("Rename", "c"));
        await Do("c", To("Rename", "c"));
        await Fails("a", To("Rename", "d"));
        await Fails("c", To("CopyFile", "./c"));
        await Fails(Drive, To("Rename", "inside"));

        Assert.That((await Read("b"), await Read("c")), Is.EqualTo(("new", "new")));
    }

    [Test]
    public async Task VFS_39_41_cursor_actions_need_an_existing_file()
    {
        await Do("d", "CreateDir");
        await Fails("no/parent", "Write", "x");
        await Fails("d", "Write", "x");
        foreach (var path in new[] { "missing", "d" })
        {
            foreach (
                var action in new[]
                {
                    "WriteAll",
                    "Append",
                    "SyncAll",
                    """{"SetLen":1}""",
                    "Read",
                    "ReadToEnd",
                    "Len",
                    "Hash",
                    """{"Seek":{"Start":0}}""",
                })
                await Fails(path, action, "x");
        }
    }

    [Test]
    public async Task Writing_needs_a_blob([Values("Write", "WriteAll", "Append", "AddZip")] string action) =>
        Assert.That(await Send("missing", action), Is.EqualTo("""{"Err":"NoBlob"}"""));

    [Test]
    public async Task VFS_43_no_cursor_outlives_its_file()
    {
        foreach (
            var (path, action) in new[]
            {
                ("d/a", "RemoveFile"),
                ("d/a", To("Rename", "b")),
                ("d", To("Rename", "e")),
                ("d", "RemoveDirAll"),
                ("b", To("Rename", "d/a")),
            })
        {
            await Do("d", "CreateDirAll");
            await Do("d/a", "CreateFile");
            await Do("d/a", "WriteAll", "abc");
            await Do(path, action);
            await Do("d", "CreateDirAll");
            await Do("d/a", "Write", "new");
            Assert.That(await Cursor("d/a"), Is.Zero, action);
        }

        Assert.That(await Read("e/a"), Is.EqualTo("abc"));
    }

    [Test]
    public async Task A_request_with_its_own_offset_leaves_the_cursor_alone()
    {
        await Do("a", "Write", "0123");
        await Owner.CallAsync(Ask(Service, """{"path":"/app:pub.os/data/a","action":"WriteAll","at":2}""") with { Blob = BlobOf("x") });
        await Owner.CallAsync(Ask(Service, """{"path":"/app:pub.os/data/a","action":"Hash","at":0}"""));
        var read = await Owner.CallAsync(Ask(Service, """{"path":"/app:pub.os/data/a","action":{"ReadExact":{"length":2}},"at":1}"""));

        Assert.That((TextOf(read.Blob), await Cursor("a")), Is.EqualTo(("1x", 0UL)));
    }
}
