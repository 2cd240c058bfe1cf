namespace ProcessLib.Vfs.Tests;

/// <summary>Names that differ only in case. Each test holds on either kind of disk; eng/other-systems runs them on one that ignores it.</summary>
public sealed class SpellingTests : VfsFixture
{
    private bool IgnoresCase => Directory.Exists(OnDisk("/app:pub.os/DATA"));

    [Test]
    public async Task One_file_has_one_cursor()
    {
        await Do("a.txt", "CreateFile");
        await Do("A.txt", "CreateFile");

        await Do("a.txt", "WriteAll", "12");
        await Do("A.txt", "WriteAll", "3");

        Assert.That((await Read("a.txt"), await Read("A.txt")), Is.EqualTo(IgnoresCase ? ("123", "123") : ("12", "3")));
    }

    [Test]
    public async Task A_file_can_be_renamed_to_its_other_spelling()
    {
        await Do("a.txt", "Write", "kept");

        await Do("a.txt", To("Rename", "A.txt"));

        Assert.That(await Read("A.txt"), Is.EqualTo("kept"));
        Assert.That(Directory.GetFiles(OnDisk(Drive)), Has.Length.EqualTo(1));
    }

    [Test]
    public async Task Two_drives_are_never_one_folder() => Assert.That(
        await Send("/app:pub.os/Data", "CreateDrive"),
        Directory.GetDirectories(OnDisk("/app:pub.os")).Length == 2 ? Is.EqualTo(Ok) : Does.Contain("from the drive 'data'"));

    [TestCase(false, false, "/\u00c9a", "/\u00c9a")]
    [TestCase(true, false, "/e\u0301a", "/E\u0301A")]
    [TestCase(true, true, "/e\u0301a", "/\u00c9A")]
    public void A_key_folds_what_the_disk_does(bool ignoresCase, bool ignoresComposition, string path, string key) =>
        Assert.That(new NameFolding(ignoresCase, ignoresComposition).KeyOf(path), Is.EqualTo(key));

    [Test]
    public async Task A_file_is_replaced_while_another_program_reads_it()
    {
        await Do("a", "Write", "old");
        using var reader = new StreamReader(new FileStream(OnDisk("a"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));

        await Do("a", "Write", "new");

        Assert.That((await reader.ReadToEndAsync(), await Read("a")), Is.EqualTo(("old", "new")));
    }
}
