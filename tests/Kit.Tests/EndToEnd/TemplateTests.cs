namespace ProcessLib.Kit.Tests;

[Category("EndToEnd")]
internal sealed class TemplateTests
{
    [Test]
    public async Task File_transfer_passes_its_test_and_its_scripts_fetch_a_file()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "share", "-t", "file-transfer");
        var tested = await kit.RunAsync(folder, "run-tests", "share", "--in-process");
        Assert.That(tested.Output.Lines, Is.EqualTo(new[] { "PASS" }));
        Assert.That(tested.Error.ToString(), Does.Not.Contain("warning"));

        await using var provider = await RunAsync("provider.dev");
        await using var requester = await RunAsync("requester.dev");
        await requester.TypeAsync("list-files:share:template.os provider.dev", "24  provider.dev.txt");
        await requester.TypeAsync("download:share:template.os provider.dev.txt provider.dev", "provider.dev.txt: 100%");
        await requester.TypeAsync("cat share:template.os/files/provider.dev.txt", "Hello from provider.dev!");
        await requester.TypeAsync(
            "download:share:template.os no such.txt provider.dev",
            "no such.txt was not downloaded: provider.dev says: There is no such file.");

        async Task<KitRun> RunAsync(string name)
        {
            var node = kit.Start(folder, "run", "share", "--in-process", "--features", "test", "-p", "0", "-f", name);
            await node.ExpectUrlAsync();
            await node.TypeAsync("m our@share:share:template.os \"ListFiles\" -a 60", "{\"ListFiles\"");
            return node;
        }
    }
}
