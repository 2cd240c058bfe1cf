namespace ProcessLib.Vfs.Tests;

/// <summary>A guest can make links in its <c>tmp</c> through WASI. These tests make them in the same folder.</summary>
[Platform(Exclude = "Win", Reason = "Making a link needs a privilege.")]
public sealed class LinkTests : VfsFixture
{
    private const string Temp = "/app:pub.os/tmp";

    private string _folder = null!;

    [SetUp]
    public Task FindFolder()
    {
        _folder = Node.Services.Find<VfsService>()!.TempFolder(Owner.Address.Package)!;
        return Do("secret", "Write", "kept");
    }

    [Test]
    public async Task VFS_30_31_56_a_link_within_the_drive_is_followed_but_listed_as_a_link()
    {
        Directory.CreateDirectory(Path.Join(_folder, "d"));
        File.WriteAllText(Path.Join(_folder, "real"), "old");
        File.CreateSymbolicLink(Path.Join(_folder, "d", "link"), "../real");
        await Do($"{Temp}/d/link", "Write", "newer");

        Assert.That(await Send($"{Temp}/d/link", "Metadata"), Is.EqualTo("""{"Metadata":{"file_type":"File","len":5}}"""));
        Assert.That(await Send($"{Temp}/d", "ReadDir"), Does.Contain("\"Symlink\""));
        await Do($"{Temp}/d/link", "RemoveFile");
        Assert.That(await Read($"{Temp}/real"), Is.EqualTo("newer"));
    }

    [Test]
    public async Task VFS_50_no_action_follows_a_link_out_of_the_drive([Values] bool isAbsolute)
    {
        var outside = isAbsolute ? OnDisk(Drive) : "../data";
        Directory.CreateSymbolicLink(Path.Join(_folder, "dir"), outside);
        File.CreateSymbolicLink(Path.Join(_folder, "file"), outside + "/secret");
        File.CreateSymbolicLink(Path.Join(_folder, "dangling"), outside + "/new");
        File.CreateSymbolicLink(Path.Join(_folder, "loop"), "loop");
        await Do($"{Temp}/mine", "Write", "x");

        foreach (var name in new[] { "file", "dangling", "loop", "dir/secret", "dir/new" })
        {
            foreach (
                var action in new[]
                {
                    "Read",
                    "Hash",
                    "Len",
                    "Metadata",
                    "ReadDir",
                    "Write",
                    "Append",
                    "CreateFile",
                    "CreateDirAll",
                    """{"SetLen":0}""",
                })
                await Fails($"{Temp}/{name}", action, "x", "leaves the drive");
            await Fails($"{Temp}/{name}", To("CopyFile", $"{Temp}/copy"));
            await Fails($"{Temp}/mine", To("CopyFile", $"{Temp}/{name}"));
        }

        await Fails($"{Temp}/dir/secret", "RemoveFile");
        await Fails($"{Temp}/dir/secret", To("Rename", $"{Temp}/taken"));
        await Fails($"{Temp}/mine", To("Rename", $"{Temp}/dir/new"));
        Assert.That(await AddZip(Temp, Zip(("dir/new", "x"))), Does.StartWith(IOError));
        await Do(Temp, "RemoveDirAll");

        Assert.That(Directory.GetFileSystemEntries(OnDisk(Drive)).Select(File.ReadAllText), Is.EqualTo(new[] { "kept" }));
    }

    [Test]
    public async Task A_link_cannot_serve_as_a_drive()
    {
        Directory.CreateSymbolicLink(Path.Join(_folder, "link"), OnDisk(Drive));
        await Do($"{Temp}/link", To("Rename", "/app:pub.os/fake"));

        await Fails("/app:pub.os/fake/secret", "Read");
        await Fails("/app:pub.os/fake", "ReadDir");
        await Fails("/app:pub.os/fake/x", "CreateDirAll");
        await Fails("/app:pub.os/fake", To("Rename", Temp), saying: "cannot be replaced");
    }

    [Test]
    [Platform("Linux")]
    public async Task A_directory_that_becomes_a_link_after_the_check_is_not_followed()
    {
        var inner = Directory.CreateDirectory(Path.Join(_folder, "d")).FullName;
        using var directory = new DiskEntry(_folder, "d");
        using var entry = directory.Child("secret");
        Directory.Move(inner, inner + "-moved");
        Directory.CreateSymbolicLink(inner, "../data");

        using (var file = entry.Open(FileAccess.ReadWrite, create: true))
            RandomAccess.Write(file, "lost"u8, 0);

        Assert.That(() => directory.Child("secret"), Throws.InstanceOf<IOException>());
        Assert.That((await Read("secret"), await Read($"{Temp}/d-moved/secret")), Is.EqualTo(("kept", "lost")));
    }
}
