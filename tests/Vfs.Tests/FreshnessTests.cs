using System.Security.Cryptography;

namespace ProcessLib.Vfs.Tests;

/// <summary>What the client reads is what it last wrote, although Hyperdrive keeps old handles and answers writes early.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class FreshnessTests(bool likeHyperdrive) : VfsFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public Task A_file_that_is_moved_over_another_is_the_one_that_is_read([Values] bool awaits) => Owner.RunAsync(async process =>
    {
        var (from, to) = (process.Vfs.File($"{Drive}/from"), process.Vfs.File($"{Drive}/to"));
        Put(to, "old");
        Put(from, "the new one");
        if (awaits)
            await from.MoveToAsync(to);
        else
            from.MoveTo(to);
        from.AppendAllText("again");

        AssertHolds(to, "the new one");
        AssertHolds(from, "again");
    });

    [Test]
    public Task Files_in_a_directory_that_has_gone_start_anew([Values] bool isMoved) => Owner.RunAsync(process =>
    {
        var (folder, moved) = (process.Vfs.Directory($"{Drive}/a"), process.Vfs.Directory($"{Drive}/b"));
        var file = folder.Directory("deep").Create().File("x");
        Put(file, "old");
        if (isMoved)
            folder.MoveTo(moved);
        else
            folder.Delete(recursive: true);
        folder.Directory("deep").Create();
        file.AppendAllText("new");

        AssertHolds(file, "new");
        if (isMoved)
            AssertHolds(moved.File("deep/x"), "old");
    });

    [Test]
    public Task An_append_shows([Values("length", "metadata", "text")] string look, [Values] bool streams) => Owner.RunAsync(process =>
    {
        var file = process.Vfs.File($"{Drive}/a");
        for (var length = 2; length <= 6; length += 2)
        {
            using (var stream = streams ? file.Open(FileMode.Append) : null)
                stream?.Write("ab"u8);
            if (!streams)
                file.AppendAllText("ab");
            Assert.That(
                look switch { "length" => file.GetLength(), "metadata" => file.GetMetadata().Length, _ => file.ReadAllText().Length },
                Is.EqualTo(length));
        }
    });

    [Test]
    public async Task A_process_that_may_only_write_appends_and_deletes_and_others_see_it_at_once()
    {
        var writer = Test.AddProbe("main:other:pub.os");
        Node.Grant(writer.Address.Process, VfsCapabilities.Write(Node.Name, Drive));
        await writer.RunAsync(process => process.Vfs.Directory($"{Drive}/d").Create().File("a").AppendAllText("abc"));

        Assert.That(await Send("d/a", "Len"), Is.EqualTo("""{"Len":3}"""));
        Assert.That(await writer.RunAsync(process => process.Vfs.Directory($"{Drive}/d").Delete(recursive: true)), Is.True);
    }

    [Test]
    public Task A_zip_need_not_list_its_folders() => Owner.RunAsync(process =>
    {
        var folder = process.Vfs.Directory($"{Drive}/x");
        folder.ExtractZip(Zip(("top", "1"), ("a/b/é", "2"), ("ü/c", "3")));

        Assert.That(string.Concat(new[] { "top", "a/b/é", "ü/c" }.Select(name => folder.File(name).ReadAllText())), Is.EqualTo("123"));
    });

    // Asking for the length leaves Hyperdrive with a handle.
    private static void Put(VfsFile file, string text)
    {
        file.WriteAllText(text);
        Assert.That(file.GetLength(), Is.EqualTo(text.Length));
    }

    private static void AssertHolds(VfsFile file, string text)
    {
        using var reader = new StreamReader(file.OpenRead());
        Assert.That((file.GetLength(), reader.ReadToEnd(), file.ReadAllText()), Is.EqualTo((text.Length, text, text)));
        Assert.That(file.GetHash(), Is.EqualTo(SHA256.HashData(file.ReadAllBytes())));
    }
}
