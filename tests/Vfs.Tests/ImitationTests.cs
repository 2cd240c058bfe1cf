namespace ProcessLib.Vfs.Tests;

/// <summary>The imitation has the quirks of Hyperdrive's VFS, for a process that speaks the service's JSON.</summary>
public sealed class ImitationTests : VfsFixture
{
    protected override bool IsLikeHyperdrive => true;

    [Test]
    public async Task A_handle_keeps_its_file_through_a_rename_until_it_is_closed()
    {
        await Do("a", "Write", "the new one");
        await Do("b", "Write", "old");
        Assert.That((await Send("a", "Len"), await Send("b", "Len")), Is.EqualTo(("""{"Len":11}""", """{"Len":3}""")));
        await Do("a", To("Rename", "b"));
        await Do("a", "Append", "!");
        await Do("a", "SyncAll");

        Assert.That((await Send("b", "Len"), await Read("b", "ReadToEnd")), Is.EqualTo(("""{"Len":3}""", "old")));
        Assert.That(await Owner.RunAsync(process => TextOf(process.Standard.GetBlob())), Is.EqualTo("old"));
        Assert.That(await Read("b"), Is.EqualTo("the new one!"));
        await Do("b", "CloseFile");
        Assert.That(await Send("b", "Len"), Is.EqualTo("""{"Len":12}"""));
    }

    [Test]
    public async Task A_length_right_after_an_append_is_short()
    {
        await Do("a", "Write", "12");
        await Do("a", "Append", "34");

        Assert.That((await Send("a", "Len"), await Send("a", "Len")), Is.EqualTo(("""{"Len":2}""", """{"Len":4}""")));
    }

    [Test]
    public async Task An_offset_is_ignored_and_an_answer_that_was_not_awaited_comes_from_the_service()
    {
        await Do("a", "Write", "12");
        var read = Ask(Service, $$$"""{"path":"{{{Drive}}}/a","action":"ReadToEnd","at":1}""");
        await Owner.SendAsync(read with { Context = new byte[] { 7 } });
        var response = await Owner.NextResponseAsync();

        Assert.That((response.Source, TextOf(response.Blob), response.Context!.Value.ToArray()[0]), Is.EqualTo((Service, "12", 7)));
    }

    [Test]
    public async Task A_zip_must_list_its_folders_and_tmp_must_be_created()
    {
        Assert.That(await AddZip("x", Zip(("d/a", "1"))), Does.StartWith(IOError));
        Assert.That(await AddZip("x", Zip(("d/", ""), ("d/a", "1"))), Is.EqualTo(Ok));
        await Fails("/app:pub.os/tmp/a", "Write", "1", saying: "os error 2");
        await Do("/app:pub.os/tmp", "CreateDrive");
        await Do("/app:pub.os/tmp/a", "Write", "1");
    }

    [Test]
    public async Task An_api_zip_that_Hyperdrive_could_not_extract_is_named()
    {
        await Owner.RunAsync(process => process.Vfs.CreateDrive("pkg").File("api.zip").WriteAllBytes(Zip(("types/a.wit", ""))));
        Test.AddProbe("other:app:pub.os");

        Assert.That((await Test.WaitForPrintAsync("would not install the API of app:pub.os")).Text, Does.Contain("types/"));
    }

    [Test]
    public void A_read_that_no_machine_could_allocate_fails_the_test() => Assert.That(
        () => Send("a", """{"ReadExact":{"length":9007199254740992}}"""),
        Throws.InvalidOperationException.With.Message.StartWith("Hyperdrive would abort"));
}
