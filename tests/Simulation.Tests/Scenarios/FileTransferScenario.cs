namespace ProcessLib.Tests;

/// <summary>
/// Bob's page asks for two of Alice's files at once. A file is whole or not there, a page that stays connected hears which,
/// nothing is left behind, and asking again then works.
/// </summary>
internal static class FileTransferScenario
{
    private const string App = "file-transfer:file-transfer:template.os";

    public static async Task RunAsync(Simulation simulation)
    {
        simulation.Faults = Faults.None;
        var nodes = await simulation.StartAsync(2, node => node.InstallAsync(Repository.PathOf("samples/FileTransfer")));
        var (alice, bob) = (nodes[0], nodes[1]);

        // A chunk is a mebibyte, and four may be on their way.
        var sizes =
            new[] { simulation.Random.Next(3) * 1000, simulation.Random.Next(16) switch { 0 => 5 << 20, < 4 => 1 << 20, _ => 0 } + 1 };
        var files = sizes.Index().ToDictionary(file => $"{file.Index}.bin", file => ContentOf(file.Item));
        var shared = await FolderAsync(alice, "files");
        foreach (var (name, content) in files)
            File.WriteAllBytes(Path.Join(shared, name), content);

        List<(string Name, TestSocket Page, Task Closed)> asked = [];
        simulation.Faults = Faults.All;
        await Task.WhenAll(files.Keys.Select(name => simulation.TryAsync(() => DownloadAsync(name))));
        await simulation.DelayAsync(TimeSpan.FromMinutes(1));
        await CheckWholeAsync();
        await simulation.SettleAsync();

        foreach (var (name, page, _) in asked.Where(each => !each.Closed.IsCompleted))
        {
            List<string> pushes = [];
            while (page.QueuedMessages > 0)
                pushes.Add(await page.NextTextAsync());
            Check.That(
                pushes.Exists(push => push.Contains(name) && (push.Contains("error") || push.Contains("\"progress\":100"))),
                $"The page was never told what became of {name}.");
        }

        var missing = files.Keys.Except(await CheckWholeAsync()).ToList();
        foreach (var node in nodes)
        {
            Check.Equal(
                $"the parts left on {node.Name}",
                [],
                Directory.GetFiles(await FolderAsync(node, "parts")).Select(Path.GetFileName));
            var processes = (await node.GetNodeAsync()).GetProcesses().Keys.Where(id => id.Package.Name == "file-transfer");
            Check.Equal($"the processes of {node.Name}", [App], processes.Select(id => id.ToString()));
        }

        await Task.WhenAll(missing.Select(DownloadAsync));
        await simulation.DelayAsync(TimeSpan.FromMinutes(1));
        Check.Equal("the files that Bob has", files.Keys, await CheckWholeAsync());

        async Task DownloadAsync(string name)
        {
            await simulation.PauseAsync();
            var page = await bob.ConnectWebSocketAsync(App);
            await page.SendAsync($$$"""{"Download":{"name":"{{{name}}}","target":"alice.os@{{{App}}}"}}""");
            asked.Add((name, page, page.WaitForCloseAsync()));
        }

        async Task<List<string>> CheckWholeAsync()
        {
            List<string> names = [];
            foreach (var file in new DirectoryInfo(await FolderAsync(bob, "files")).GetFiles().OrderBy(file => file.Name))
            {
                Check.That(File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(files[file.Name]), $"Bob's {file.Name} is damaged.");
                names.Add(file.Name);
            }

            return names;
        }
    }

    private static byte[] ContentOf(int size)
    {
        var content = new byte[size];
        for (var at = 0; at < size; at += 1000)
            content[at] = (byte)(1 + (at % 127));
        return content;
    }

    private static async Task<string> FolderAsync(SimulatedNode node, string drive) =>
        Path.Join(Directory.GetDirectories(Path.Join((await node.GetNodeAsync()).Home, "vfs"), "file-transfer*").Single(), drive);
}
