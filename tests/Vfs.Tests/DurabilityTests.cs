namespace ProcessLib.Vfs.Tests;

public sealed class DurabilityTests : VfsFixture
{
    [Test]
    public async Task A_whole_file_write_is_never_seen_half_done_even_from_outside_the_node()
    {
        byte[][] versions = [[.. Enumerable.Repeat((byte)1, 300_000)], [.. Enumerable.Repeat((byte)2, 200_000)]];
        await Owner.RunAsync(process => process.Vfs.File($"{Drive}/a").WriteAllBytes(versions[0]));
        var writing = Owner.RunAsync(process =>
        {
            for (var i = 0; i < 100; i++)
                process.Vfs.File($"{Drive}/a").WriteAllBytes(versions[i % 2]);
        });

        do
        {
            var seen = new MemoryStream();
            using (var file = new FileStream(OnDisk("a"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete))
                file.CopyTo(seen);
            Assert.That(versions.Any(version => version.AsSpan().SequenceEqual(seen.ToArray())), $"a file of {seen.Length} bytes");
            Assert.That(Directory.GetFileSystemEntries(OnDisk(Drive)), Has.Length.EqualTo(1));
        }
        while (!writing.IsCompleted);
        await writing;
    }

    [Test]
    public async Task Appends_of_several_processes_do_not_overwrite_each_other()
    {
        await Task.WhenAll("wxyz".Select(letter => Test.AddProbe($"{letter}:app:pub.os").RunAsync(process =>
        {
            for (var i = 0; i < 100; i++)
                process.Vfs.File($"{Drive}/log").AppendAllText($"{letter}");
        })));

        Assert.That((await Read("log"))!.CountBy(letter => letter).Select(count => count.Value), Is.EqualTo(new[] { 100, 100, 100, 100 }));
    }

    [Test]
    public async Task Files_outlast_the_node_but_cursors_and_unfinished_writes_do_not([Values] bool flushToDisk)
    {
        using var home = new TempFolder();
        var options = new NodeOptions { Home = home.PathOf("hôme with space"), FlushToDisk = flushToDisk };
        await RebootWith(options);
        await Do("a", "Write", "12");
        await Do("a", To("Rename", "b"));
        await Do("b", "Append", "3");
        var staging = Node.Services.Find<VfsService>()!.Staging;
        File.WriteAllText(staging.NewPath(), "half of a write");
        File.WriteAllText(Path.Join(Directory.CreateDirectory(Path.Join(staging.NewPath(), "d")).FullName, "f"), "half deleted");

        await RebootWith(options);

        Assert.That(await Read("b", "ReadToEnd"), Is.EqualTo("123"));
        await Test.WaitUntilIdleAsync();
        Assert.That(staging.Leftovers(), Is.Empty);
    }

    [Test]
    public async Task A_full_disk_fails_the_write_and_leaves_the_file_as_it_was()
    {
        using var disk = await SmallDisk.TakeAsync();
        await RebootWith(new() { Home = disk.Path });
        await Do("a", "Write", "as it was");

        foreach (var action in new[] { "Write", "WriteAll", "Append" })
        {
            await Fails("a", action, new string('x', 9 << 20), "os error");
            Assert.That((await Read("a"), await Cursor("a")), Is.EqualTo(("as it was", 0UL)), action);
        }

        await Do("a", "Write", new string('x', 100_000));
        await Node.DisposeAsync();
    }
}
