using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace ProcessLib.Vfs.Tests;

[Wire]
internal sealed record Settings(string UserName, ulong Id);

[TestFixture(false)]
[TestFixture(true)]
public sealed class ClientTests(bool likeHyperdrive) : VfsFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public Task Files_and_directories_work_as_in_System_IO() => Owner.RunAsync(process =>
    {
        var drive = process.Vfs.CreateDrive("data");
        var folder = drive.Directory("a/b").Create();
        var file = folder.File("x.txt");
        Assert.That(
            (file.Path, file.Name, file.Exists(), file.Delete()),
            Is.EqualTo(("/app:pub.os/data/a/b/x.txt", "x.txt", false, false)));
        file.AppendAllText("hé");
        file.AppendAllText("llo!");
        file.SetLength(6);
        file.FlushToDisk();
        file.CopyTo(folder.File("copy"));
        folder.File("copy").MoveTo(folder.File("moved"));
        folder.Directory("z").ExtractZip(Zip(("in", "zip")));

        Assert.That(
            (file.ReadAllText(), file.GetLength(), file.GetMetadata()),
            Is.EqualTo(("héllo", 6, new FileMetadata(FileType.File, 6))));
        Assert.That(folder.File("moved").GetHash(), Is.EqualTo(SHA256.HashData(file.ReadAllBytes())));
        Assert.That(
            folder.List().Select(entry => (entry.Name, entry is VfsFile)),
            Is.EqualTo(new[] { ("moved", true), ("x.txt", true), ("z", false) }));
        Assert.That((drive.File("a").Exists(), drive.Directory("a").Exists()), Is.EqualTo((false, true)));
        Assert.That(() => folder.Delete(), Throws.TypeOf<VfsException>());
        Assert.That((folder.Delete(recursive: true), folder.Exists()), Is.EqualTo((true, false)));
    });

    [Test]
    public Task The_async_twins_do_the_same() => Owner.RunAsync(async process =>
    {
        var folder = await (await process.Vfs.CreateDriveAsync("data")).Directory("a").CreateAsync();
        var file = folder.File("x");
        await Task.WhenAll("123".Select(digit => file.AppendAllTextAsync($"{digit}")));
        await file.CopyToAsync(folder.File("y"));
        await folder.MoveToAsync(process.Vfs.Directory($"{Drive}/b"));

        Assert.That(await file.ExistsAsync(), Is.False);
        Assert.That(await ((VfsFile)(await process.Vfs.Directory($"{Drive}/b").ListAsync())[1]).ReadAllTextAsync(), Is.EqualTo("123"));
    });

    [TestCase("utf-8")]
    [TestCase("utf-16")]
    [TestCase("utf-16BE")]
    public Task JSON_is_read_however_an_editor_saved_it(string name) => Owner.RunAsync(process =>
    {
        var (file, encoding) = (process.Vfs.File($"{Drive}/s.json"), Encoding.GetEncoding(name));
        var settings = new Settings("Zoë", ulong.MaxValue);
        file.WriteJson(settings);
        Assert.That(file.ReadAllText(), Is.EqualTo("""{"user_name":"Zoë","id":18446744073709551615}"""));
        file.WriteAllBytes((byte[])[.. encoding.Preamble, .. encoding.GetBytes(file.ReadAllText() + "\r\n")]);

        Assert.That(file.ReadJson<Settings>(), Is.EqualTo(settings));
    });

    [Test]
    public Task Errors_name_the_operation_and_the_path() => Owner.RunAsync(process =>
    {
        var file = process.Vfs.File($"{Drive}/s.json");
        var missing = Assert.Throws<VfsException>(() => file.ReadAllBytes());
        file.WriteAllText("{}");

        Assert.That((missing.Kind, missing.Path), Is.EqualTo((VfsErrorKind.NotFound, file.Path)));
        Assert.That(missing.Message, Does.StartWith("Cannot read /app:pub.os/data/s.json: "));
        Assert.That(
            () => file.ReadJson<Settings>(),
            Throws.TypeOf<JsonException>().With.Message.Contain(file.Path).And.Message.Contain("user_name"));
        Assert.That(
            Assert.Throws<VfsException>(() => process.Vfs.File("s.json").ReadAllBytes()).Kind,
            Is.EqualTo(VfsErrorKind.InvalidPath));
        Assert.That(
            Assert.Throws<VfsException>(() => process.Vfs.TempDrive.ExtractZip(new byte[9])).Kind,
            Is.EqualTo(VfsErrorKind.InvalidArchive));
    });

    [Test]
    public Task A_name_from_a_stranger_cannot_leave_its_directory([Values("../pkg/app.wasm", "a/../../x", "..\\x", "", ".")] string name) =>
        Owner.RunAsync(process => Assert.That(() => process.Vfs.TempDrive.File(name), Throws.ArgumentException));
}
