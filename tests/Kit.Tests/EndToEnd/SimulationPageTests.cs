namespace ProcessLib.Kit.Tests;

/// <summary>Follows <c>docs/simulation.md</c>, with the text of its blocks.</summary>
[Category("EndToEnd")]
internal sealed class SimulationPageTests
{
    [Test]
    public async Task The_flaky_app_fails_as_shown_and_its_mend_passes()
    {
        var (kit, folder, manual) =
            (await InstalledKit.GetAsync(), Path.Combine(InstalledKit.NewFolder(), "tips"), new ManualPage("simulation"));
        await kit.RunAsync(Path.GetDirectoryName(folder)!, "new", "tips", "-t", "blank");
        ManualPage.Edit(PathOf("pkg/manifest.json"), "\"request_networking\": false", "\"request_networking\": true");
        Files.Update(PathOf("tips/Program.cs"), manual.Block("csharp"));
        Files.Update(
            PathOf("tips.Tests/tips.Tests.csproj"),
            new ManualPage("getting-started").Block("xml", 1).Replace("guestbook", "tips"));
        Files.Update(PathOf("tips.Tests/TipTests.cs"), manual.Block("csharp", 1));

        var failed = await kit.Dotnet(folder, "test", "tips.Tests").RunAsync();
        Assert.That(failed.ExitCode, Is.EqualTo(1), failed.ToString());
        foreach (var shown in new[] { manual.Block("text"), manual.Block("mermaid") })
            Assert.That(Unindented(failed.Output), Does.Contain(Unindented(shown)), failed.Output);

        ManualPage.Edit(PathOf("tips.Tests/TipTests.cs"), @"(?=var \(alice)", "simulation.Faults = Faults.LostResponses;");
        failed = await kit.Dotnet(folder, "test", "tips.Tests").RunAsync();
        Assert.That(failed.Output, Does.Match("But was: +[1-9]").And.Contain("bob.os loses a response to alice.os"));

        Files.Update(PathOf("tips.Tests/TipTests.cs"), manual.Block("csharp", 1));
        ManualPage.Edit(
            PathOf("tips/tips.csproj"),
            "(?=</ItemGroup>)",
            """<PackageReference Include="ProcessLib.Reliable" Version="$(ProcessLibVersion)" />""");
        ManualPage.Edit(PathOf("tips/Program.cs"), @"(?s)\A.*(?=\[Wire\])", manual.Block("csharp", 2) + "\n");
        await kit.Dotnet(folder, "test", "tips.Tests").OutputAsync();

        string PathOf(string file) => Path.Combine(folder, file);
    }

    private static string Unindented(string text) =>
        string.Join('\n', text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
}
