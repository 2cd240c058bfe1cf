namespace ProcessLib.Kit.Tests;

/// <summary>Editing a package made by the installed tool. All of it runs in process, which spares the building of components.</summary>
[Category("EndToEnd")]
internal sealed class InnerLoopTests
{
    private const string Ask = """m our@app:app:template.os '"hi"' -a 60""";

    [Test]
    public async Task Watch_runs_each_save_with_the_state_kept_and_outlives_a_failed_build()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();
        await kit.RunAsync(folder, "new", "app", "-t", "blank");
        var program = Path.Combine(folder, "app", "app", "Program.cs");

        await using var watch = kit.Start(folder, "watch", "app", "--in-process", "-p", "0", "--features", "my-feature");
        await watch.ExpectAsync("successfully installed app:template.os");
        await watch.ExpectUrlAsync();
        Assert.That(Directory.GetFiles(folder, "*.wasm", SearchOption.AllDirectories), Is.Empty);

        // A debugger binds a breakpoint through the symbols that give a frame its file and line.
        await File.WriteAllTextAsync(program, Counter("first"));
        await watch.ExpectAsync("successfully installed");
        await watch.TypeAsync(Ask, "\"first 1 at Program.cs:6\"");

        await File.WriteAllTextAsync(program, "oops");
        await watch.ExpectAsync("Program.cs(1,");
        await watch.ExpectAsync("The last version is still running");
        await watch.TypeAsync(Ask, "\"first 2 ");

        // A file that is put back from a copy is older than what was built since.
        await File.WriteAllTextAsync(program + ".bak", Counter("second"));
        File.SetLastWriteTimeUtc(program + ".bak", DateTime.UtcNow.AddDays(-1));
        File.Move(program + ".bak", program, overwrite: true);
        await watch.ExpectAsync("successfully installed");
        await watch.TypeAsync(Ask, "\"second 3 ");

        Assert.That(await watch.StopAsync(), Is.Zero.Or.Matches<int>(_ => OperatingSystem.IsWindows()));
    }

    [Test]
    public async Task A_package_still_builds_when_it_has_moved_and_the_cache_has_another_build_of_ours()
    {
        var kit = await InstalledKit.GetAsync();
        var (folder, elsewhere) = (InstalledKit.NewFolder(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "app", "-t", "echo");
        await kit.Dotnet(Path.Combine(folder, "app"), "restore").OutputAsync();
        Directory.Move(Path.Combine(folder, "app"), Path.Combine(elsewhere, "app"));

        var cached = Path.Combine(kit.NuGetCache, "processlib", InstalledKit.Version);
        await File.WriteAllTextAsync(Path.Combine(cached, $"processlib.{InstalledKit.Version}.nupkg"), "an earlier build");
        await File.WriteAllTextAsync(Path.Combine(cached, "lib", "net10.0", "ProcessLib.xml"), "an earlier build");

        // The other package's API becomes types of this one.
        await kit.RunAsync(elsewhere, "new", "fib", "-t", "fibonacci");
        await File.WriteAllTextAsync(Path.Combine(elsewhere, "app", "metadata.json"), """
            {"package_name":"app","publisher":"template.os","current_version":"0.1.0","dependencies":["fib:template.os"]}
            """);
        await File.WriteAllTextAsync(
            Path.Combine(elsewhere, "app", "app", "Uses.cs"),
            "record Uses(Api.Fibonacci.FibonacciRequest Request);");

        // TPL-1.
        var run = await kit.RunAsync(
            elsewhere,
            "run",
            "app",
            "-l",
            "fib",
            "--in-process",
            "-c",
            """m our@app:app:template.os '{"a": [1]}' -a 60""");
        Assert.That(run.Output.Lines, Is.SupersetOf(new[] { """app:template.os: {"a": [1]}""", "\"Ack\"" }));
        Assert.That(await File.ReadAllTextAsync(Path.Combine(cached, "lib", "net10.0", "ProcessLib.xml")), Does.StartWith("<?xml"));
    }

    private static string Counter(string word) => $$"""
        using ProcessLib;
        var app = ProcessApp.Create();
        var count = app.State<List<int>>();
        #if MY_FEATURE
        app.Handle((string _) => { count.Value.Add(0); return $"{{word}} {count.Value.Count} at {Here()}"; });
        static string Here() => new System.Diagnostics.StackFrame(0, true) is var at ? $"{Path.GetFileName(at.GetFileName())}:{at.GetFileLineNumber()}" : "";
        #endif
        app.Run();
        """;
}
