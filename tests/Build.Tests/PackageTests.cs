using System.Text;
using ProcessLib.Testing;
using ProcessLib.TestSupport;

namespace Build.Tests;

/// <summary>
/// The ProcessLib.Build package as a user meets it: outside the checkout, in folders with spaces, by <c>dotnet build</c>.
/// </summary>
public sealed class PackageTests
{
    private const string Shout = """
        using ProcessLib;

        while (ProcessContext.Current.Receive() is IncomingRequest request)
            request.RespondJson(new Reply(request.Text == "where" ? Here() + Environment.StackTrace : request.Text.ToUpperInvariant() + "!"));

        static string Here([System.Runtime.CompilerServices.CallerFilePath] string file = "") => file;

        [Wire]
        record Reply(string Text);
        """;

    private PackageFeed _feed = null!;
    private string _project = null!;
    private string _component = null!;
    private string _firstLog = null!;
    private byte[] _firstBytes = null!;

    [OneTimeSetUp]
    public async Task PackAndBuild()
    {
        _feed = new PackageFeed();
        await _feed.PackAsync("ProcessLib", "ProcessLib.Build");
        _project = _feed.CreateProject("my café/src/LoudEcho", Shout);
        _component = Path.GetFullPath(Path.Combine(_project, "../../pkg/loud-echo.wasm"));
        await File.WriteAllTextAsync(Path.Combine(_project, "../../metadata.json"), "{}");
        _firstLog = await PackageFeed.Dotnet(_project, "build").OutputAsync();
        _firstBytes = await File.ReadAllBytesAsync(_component);
    }

    [OneTimeTearDown]
    public void DeleteFeed() => _feed.Dispose();

    [Test]
    public async Task A_console_project_becomes_a_component_in_its_package()
    {
        Assert.That(_firstLog, Does.Contain("trimming done, snapshot taken").And.Not.Contain(": warning"));
        Assert.That(await AskAsync(_firstBytes, "hey"), Is.EqualTo("""{"text":"HEY!"}"""));
    }

    [Test]
    public async Task Each_build_does_only_what_the_change_needs()
    {
        var written = File.GetLastWriteTimeUtc(_component);
        Assert.That(await RebuildAsync(), Does.Not.Contain("Component of"), "no change");
        Assert.That(File.GetLastWriteTimeUtc(_component), Is.EqualTo(written));

        await File.AppendAllTextAsync(Path.Combine(_project, "Program.cs"), " // A comment.");
        Assert.That(await RebuildAsync(), Does.Contain("trimming done, snapshot kept"), "a change that moves no code");
        Assert.That(File.GetLastWriteTimeUtc(_component), Is.EqualTo(written));

        await File.WriteAllTextAsync(Path.Combine(_project, "Program.cs"), Shout.Replace("\"!\"", "\"?\"", StringComparison.Ordinal));
        Assert.That(await RebuildAsync(), Does.Contain("trimming done, snapshot taken"), "a real change");
        Assert.That(await AskAsync(await File.ReadAllBytesAsync(_component), "hey"), Is.EqualTo("""{"text":"HEY?"}"""));

        Task<string> RebuildAsync() => PackageFeed.Dotnet(_project, "build", "--no-restore").OutputAsync();
    }

    [Test]
    public async Task The_same_source_gives_the_same_bytes_in_another_folder_and_clean_removes_them()
    {
        var project = _feed.CreateProject("elsewhere/LoudEcho", Shout);
        var component = Path.GetFullPath(Path.Combine(project, "../out/pkg/other.wasm"));
        string[] overrides = ["-p:ProcessPackageDir=../out", "-p:ProcessName=other"];

        await PackageFeed.Dotnet(project, ["build", .. overrides]).OutputAsync();
        Assert.That((await File.ReadAllBytesAsync(component)).AsSpan().SequenceEqual(_firstBytes));

        await PackageFeed.Dotnet(project, ["clean", .. overrides]).OutputAsync();
        Assert.That(component, Does.Not.Exist);
    }

    [Test]
    public async Task A_release_build_has_lines_and_no_path_of_this_machine()
    {
        var project = _feed.CreateProject("secret-folder/LoudEcho", Shout);

        await PackageFeed.Dotnet(project, "build", "-c", "Release").OutputAsync();

        var component = await File.ReadAllBytesAsync(Path.Combine(project, "pkg/loud-echo.wasm"));
        Assert.That(await AskAsync(component, "where"), Does.StartWith("""{"text":"Program.cs """).And.Contain(" in Program.cs:line 4"));
        Assert.That(component.AsSpan().IndexOf("secret-folder"u8), Is.EqualTo(-1));
        Assert.That(component.AsSpan().IndexOf(Encoding.Unicode.GetBytes("secret-folder")), Is.EqualTo(-1));
    }

    [Test]
    public async Task Echo_is_within_its_size_and_smaller_with_the_small_settings()
    {
        var project = _feed.CreateProject("small/Echo", await File.ReadAllTextAsync(Repository.PathOf("samples/Echo/Program.cs")));
        var component = Path.Combine(project, "pkg/echo.wasm");
        string[] small =
        [
            "-p:TrimMode=full", "-p:InvariantGlobalization=true", "-p:InvariantTimezone=true",
            "-p:JsonSerializerIsReflectionEnabledByDefault=false",
        ];

        await PackageFeed.Dotnet(project, "build").OutputAsync();
        Assert.That(new FileInfo(component), Has.Length.AtMost(8 << 20));

        await PackageFeed.Dotnet(project, ["build", "--no-restore", .. small]).OutputAsync();
        Assert.That(new FileInfo(component), Has.Length.AtMost(6 << 20));
        Assert.That(await AskAsync(await File.ReadAllBytesAsync(component), "hey"), Is.EqualTo("hey"));
    }

    [Test]
    public async Task The_small_settings_take_away_what_they_do_on_the_desktop()
    {
        var project = _feed.CreateProject("small/Settings", """
            var request = (ProcessLib.IncomingRequest)ProcessLib.ProcessContext.Current.Receive();
            request.Respond(string.Join(' ',
                Try(() => new System.Globalization.CultureInfo("de-DE")),
                Try(() => TimeZoneInfo.FindSystemTimeZoneById("Europe/Lisbon")),
                System.Text.Json.JsonSerializer.IsReflectionEnabledByDefault,
                Type.GetType(request.Text) is null));

            static string Try(Func<object> make) { try { return $"{make()}"; } catch (Exception e) { return e.GetType().Name; } }

            class Unused;
            """);

        await PackageFeed.Dotnet(
            project, "build", "-p:TrimMode=full", "-p:InvariantGlobalization=true", "-p:InvariantTimezone=true",
            "-p:JsonSerializerIsReflectionEnabledByDefault=false").OutputAsync();

        Assert.That(
            await AskAsync(await File.ReadAllBytesAsync(Path.Combine(project, "pkg/settings.wasm")), "Unused"),
            Is.EqualTo("CultureNotFoundException TimeZoneNotFoundException False True"));
    }

    [Test]
    public async Task A_framework_that_a_component_lacks_is_named()
    {
        var project = _feed.CreateProject("web/Web", "Console.WriteLine(new Microsoft.AspNetCore.Http.PathString(\"/\"));");
        await File.WriteAllTextAsync(
            Path.Combine(project, "Directory.Build.targets"),
            """<Project><ItemGroup><FrameworkReference Include="Microsoft.AspNetCore.App" /></ItemGroup></Project>""");

        var result = await PackageFeed.Dotnet(project, "build").RunAsync();

        Assert.That(result.Output, Does.Contain("error PLB003: Web uses Microsoft.AspNetCore.Http.Abstractions").And.Contain("ProcessLib.Http"));
    }

    [Test]
    public async Task The_component_can_be_skipped_and_what_it_lacks_is_flagged()
    {
        var project = _feed.CreateProject("skipped/Keys", "Console.ReadKey();");

        var log = await PackageFeed.Dotnet(project, "build", "-p:BuildComponent=false").OutputAsync();

        Assert.That(log, Does.Contain("warning CA1416"));
        Assert.That(Directory.GetFiles(project, "*.wasm", SearchOption.AllDirectories), Is.Empty);
    }

    [Test]
    public async Task Starting_a_thread_fails_the_build()
    {
        var result = await PackageFeed.Dotnet(_feed.CreateProject("threads/Threads", "new Thread(() => { }).Start();"), "build").RunAsync();

        Assert.That(result.ExitCode, Is.Not.Zero);
        Assert.That(result.Output, Does.Contain("error PLA001"));
    }

    [Test]
    public async Task A_library_is_refused_with_the_fix()
    {
        var result = await PackageFeed
            .Dotnet(_feed.CreateProject("library/Shapes", "class Shape;"), "build", "-p:OutputType=Library")
            .RunAsync();

        Assert.That(result.ExitCode, Is.Not.Zero);
        Assert.That(result.Output, Does.Contain("error PLB001").And.Contain("<OutputType>Exe</OutputType>"));
    }

    [Test]
    public async Task Compiling_without_its_tools_names_all_that_is_missing()
    {
        var project = _feed.CreateProject("toolless/Quiet", "return;");
        var (llvm, sysroot) = (Path.Combine(project, "no-llvm"), Path.Combine(project, "no-sysroot"));

        var result = await PackageFeed
            .Dotnet(project, "build", "-p:CompileComponent=true", $"-p:LlvmPath={llvm}", $"-p:EmscriptenSysroot={sysroot}")
            .RunAsync();

        Assert.That(result.ExitCode, Is.Not.Zero);
        Assert.That(
            result.Output.Split('\n').First(line => line.Contains("error PLB007")),
            Does.Contain($"not in {llvm}").And.Contain($"not at {sysroot}").And.Contain("apt install clang-19 lld-19 emscripten"));
    }

    private static async Task<string> AskAsync(byte[] component, string text)
    {
        await using var node = await TestNode.StartAsync();
        return (await node.CallAsync(node.AddProcess("shout", node.Node.LoadComponent(component, "shout")), text)).Text;
    }
}
