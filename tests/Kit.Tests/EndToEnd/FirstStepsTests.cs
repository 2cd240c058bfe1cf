using System.IO.Compression;

namespace ProcessLib.Kit.Tests;

/// <summary>What a new user does with the output of <c>dotnet pack</c>, outside the checkout.</summary>
[Category("EndToEnd")]
internal sealed class FirstStepsTests
{
    private const string AskForTen = """m our@demo:demo:template.os '{"Number":10}' -a 5""";

    [Test]
    public async Task Every_package_has_a_readme_and_every_library_has_docs_and_symbols()
    {
        var kit = await InstalledKit.GetAsync();
        var packages = NuGetFile.AllIn(kit.Feed);
        var projects = Directory
            .GetDirectories(Repository.PathOf("src"))
            .Where(folder => Directory.GetFiles(folder, "*.csproj").Length > 0);
        var ids = projects
            .Select(folder => Path.GetFileName(folder).Replace("ReferenceHost", "ProcessLib.ReferenceHost"))
            .Except(["ProcessLib.Generators", "ProcessLib.Channels.Broker", "ProcessLib.Framework", "ProcessLib.Framework.Patcher"])
            .ToList();
        Assert.That(packages.Select(package => package.Id), Is.EquivalentTo(ids));

        foreach (var package in packages)
        {
            var entries = EntriesOf(package.Path);
            Assert.That(entries, Does.Contain("README.md"), package.Id);
            if (package.Id == "ProcessLib.Kit")
            {
                Assert.That(
                    entries,
                    Is.SupersetOf(ids.Except([package.Id]).Select(id => $"tools/net10.0/any/packages/{id}.{InstalledKit.Version}.nupkg")));
            }
            else if (package.Id != "ProcessLib.Build")
            {
                Assert.That(entries, Is.SupersetOf(new[] { $"lib/net10.0/{package.Id}.dll", $"lib/net10.0/{package.Id}.xml" }));
                Assert.That(EntriesOf(Path.ChangeExtension(package.Path, ".snupkg")), Does.Contain($"lib/net10.0/{package.Id}.pdb"));
            }
        }
    }

    [Test]
    public async Task A_new_package_runs_and_a_console_program_embeds_it()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();

        await kit.RunAsync(folder, "new", "demo", "-t", "fibonacci");
        var first = await kit.RunAsync(folder, "run", "demo", "-c", AskForTen);
        Assert.That(first.Output.Lines, Is.EqualTo(new[] { "Awaiting response for 5s", """{"Number":55}""" }));
        Assert.That(first.Error.ToString(), Does.Contain("Built demo, number").And.Not.Contain("warning"));

        // TPL-2. Nothing is stale now, and a line that fails does not keep the later ones from running.
        var second = await kit.Start(
            folder, "run", "demo",
            "-c", """m our@demo:demo:template.os '{"Number":94}' -a 1""",
            "-c", """m our@demo:demo:template.os '{"Numbers":[10,0]}' -a 1""",
            "-c", """m our@demo:demo:template.os '{"Numbers":[10,3]}' -a 60""",
            "-c", "number:demo:template.os 93").EndAsync(exitCode: 1);
        Assert.That(
            second.Output.Lines,
            Is.SupersetOf(new[] { """{"Numbers":[55,3]}""", "demo:template.os: fibonacci(93) = 12200160415121876738" }));
        Assert.That(second.Error.Lines, Has.Exactly(2).StartWith("error: This line failed").And.None.StartWith("Built"));

        var host = Directory.CreateDirectory(Path.Combine(folder, "host")).FullName;
        await File.WriteAllTextAsync(Path.Combine(host, "host.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RestoreAdditionalProjectSources>{kit.Feed}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="ProcessLib.ReferenceHost" Version="{InstalledKit.Version}" />
              </ItemGroup>
            </Project>
            """);
        await File.WriteAllTextAsync(Path.Combine(host, "Program.cs"), """"
            using ProcessLib.ReferenceHost;

            await using var node = await Node.StartAsync();
            await node.InstallAsync("demo");
            var reply = await node.CallAsync("demo:demo:template.os", """{"Number":20}"""u8.ToArray(), TimeSpan.FromSeconds(60));
            Console.WriteLine(reply.Text);
            """");
        Assert.That(
            (await kit.Dotnet(folder, "run", "--project", "host", "--ucr").OutputAsync()).Trim(),
            Is.EqualTo("""{"Number":6765}"""));
    }

    private static List<string> EntriesOf(string path)
    {
        using var zip = ZipFile.OpenRead(path);
        return [.. zip.Entries.Select(entry => entry.FullName)];
    }
}
