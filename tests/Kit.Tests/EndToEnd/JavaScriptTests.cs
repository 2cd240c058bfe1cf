namespace ProcessLib.Kit.Tests;

[Category("EndToEnd")]
internal sealed class JavaScriptTests
{
    [SetUp]
    public Task NeedNpm() => NpmTools.GetAsync("jco");

    [Test]
    public async Task The_chat_talks_to_the_CSharp_one()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        var made = await kit.RunAsync(folder, "new", "js", "-a", "chat", "-l", "javascript");
        await kit.RunAsync(folder, "new", "cs", "-a", "chat");
        await using var js = kit.Start(folder, "run", "js", "-p", "0", "-f", "js.dev");
        await using var cs = kit.Start(folder, "run", "cs", "--in-process", "-p", "0", "-f", "cs.dev");
        await Task.WhenAll(js.ExpectUrlAsync(), cs.ExpectUrlAsync());
        const string Chat = "m our@chat:chat:template.os -a 120";
        await js.TypeAsync(
            made.Output.Lines[^1].Split(" -c ")[1][1..^1].Replace("\\\"", "\"").Replace("-a 5", "-a 120"),
            """{"History":[]}""");
        await cs.TypeAsync($$"""{{Chat}} '{"History": "js.dev"}'""", """{"History":[]}""");

        await cs.Input.WriteLineAsync("send:chat:template.os js.dev Héllo");
        await js.ExpectAsync("cs.dev: Héllo");
        await js.TypeAsync($$$"""{{{Chat}}} '{"Send": {"target": "cs.dev", "message": "Hi"}}'""", "\"Send\"");
        await cs.ExpectAsync("js.dev: Hi");
        const string History = """{"History":[{"author":"cs.dev","content":"Héllo"},{"author":"js.dev","content":"Hi"}]}""";
        await js.TypeAsync($$"""{{Chat}} '{"History": "cs.dev"}'""", History);
        await cs.TypeAsync($$"""{{Chat}} '{"History": "js.dev"}'""", History);

        await cs.TypeAsync(
            """m js.dev@chat:chat:template.os '{"Send": {"target": "x.dev", "message": ""}}' -a 60""",
            "cs.dev may not have js.dev");
        await js.TypeAsync($"{Chat} 'not JSON'", "{\"Refused\":");
        await js.TypeAsync($$$"""{{{Chat}}} '{"Send": {"target": "gone.dev", "message": ""}}'""", "may not have reached gone.dev: offline");
    }

    [Test]
    public async Task Echo_and_fibonacci_are_built_beside_CSharp_and_again_when_they_change()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "mix", "-t", "echo");
        var processes = new List<string> { "mix" };
        foreach (var name in (string[])["echo", "fibonacci"])
        {
            await kit.RunAsync(folder, "new", name, "-t", name, "--language", "javascript");
            Directory.Move(Path.Combine(folder, name, name), Path.Combine(folder, "mix", name));
            processes.Add(name);
        }

        var entry = (await File.ReadAllTextAsync(Path.Combine(folder, "echo", "pkg", "manifest.json"))).Trim()[1..^1];
        Files.Update(
            Path.Combine(folder, "mix", "pkg", "manifest.json"),
            $"[{string.Join(',', processes.Select(name => entry.Replace("echo", name)))}]");
        await using var node = kit.Start(folder, "watch", "mix", "--in-process", "-p", "0");
        await node.ExpectUrlAsync();
        await node.TypeAsync("m our@mix:mix:template.os 1 -a 120", "\"Ack\"");
        await node.TypeAsync("m our@echo:mix:template.os 2 -a 120", "\"Ack\"");
        await node.TypeAsync("""m our@fibonacci:mix:template.os '{"Number": 93}' -a 120""", """{"Number":12200160415121876738}""");
        await node.TypeAsync("""m our@fibonacci:mix:template.os '{"Numbers": [10, 3]}' -a 120""", """{"Numbers":[55,3]}""");
        await node.TypeAsync("""m our@fibonacci:mix:template.os '{"Number": 94}' -a 120""", "{\"Err\":\"Ask for a number from 0 to 93");

        var source = Path.Combine(folder, "mix", "echo", "src", "lib.js");
        var text = await File.ReadAllTextAsync(source);
        Files.Update(source, text + "}");
        await node.ExpectAsync("The last version is still running.");
        Files.Update(Path.Combine(folder, "mix", "echo", "src", "word.js"), "export const word = 'started anew';");
        Files.Update(source, "import { word } from './word.js';\n" + text.Replace("for (;;)", "printToTerminal(0, word); for (;;)"));
        await node.ExpectAsync("started anew");
        Assert.That(node.Error.Lines.Count(line => line.StartsWith("Built fibonacci", StringComparison.Ordinal)), Is.EqualTo(1));
    }
}
