using ProcessLib.TestSupport;

namespace Build.Tests;

/// <summary>The host's two small packages as an embedder meets them, outside the checkout.</summary>
public sealed class CoreTests
{
    private PackageFeed _feed = null!;

    [OneTimeSetUp]
    public Task Pack() => (_feed = new PackageFeed()).PackAsync("ProcessLib", "ReferenceHost.Core", "ReferenceHost.Wasm");

    [OneTimeTearDown]
    public void DeleteFeed() => _feed.Dispose();

    [Test]
    public async Task The_core_alone_runs_two_processes_and_publishes_small()
    {
        var source = await File.ReadAllTextAsync(Repository.PathOf("samples/Core/Program.cs"));
        var project = _feed.CreateProject("Small", source, "ProcessLib.ReferenceHost.Core");

        await PackageFeed.Dotnet(project, "publish", "-o", "out").OutputAsync();

        var files = new DirectoryInfo(Path.Combine(project, "out")).GetFiles("*", SearchOption.AllDirectories);
        TestContext.Out.WriteLine($"{files.Sum(file => file.Length):N0} bytes");
        Assert.That(files.Sum(file => file.Length), Is.LessThan(2_000_000));
        Assert.That(
            files.Select(file => file.Name).Where(name => !name.StartsWith("Small", StringComparison.Ordinal)),
            Is.EquivalentTo(
            [
                "ProcessLib.dll", "ProcessLib.ReferenceHost.Core.dll", "Microsoft.Extensions.Logging.Abstractions.dll",
                "Microsoft.Extensions.DependencyInjection.Abstractions.dll",
            ]));
        Assert.That(await File.ReadAllTextAsync(Path.Combine(project, "out/Small.runtimeconfig.json")), Does.Not.Contain("AspNetCore"));
        Assert.That((await PackageFeed.Dotnet(project, "out/Small.dll").OutputAsync()).Trim(), Is.EqualTo("HELLO, ADA"));
    }

    [Test]
    public async Task With_the_Wasm_package_it_runs_a_component()
    {
        const string Program = """
            using ProcessLib;
            using ProcessLib.ReferenceHost;

            using var components = new ComponentLoader();
            await using var node = await CoreNode.StartAsync();
            var echo = node.StartProcess(new ProcessDefinition("echo:demo:me.os", components.Load(args[0])));
            Console.WriteLine((await node.CallAsync(new Request(echo, "from a component") { Timeout = TimeSpan.FromMinutes(1) })).Text);
            """;
        var project = _feed.CreateProject("Runner", Program, "ProcessLib.ReferenceHost.Wasm");

        await PackageFeed.Dotnet(project, "build", "-o", "out").OutputAsync();

        Assert.That(await File.ReadAllTextAsync(Path.Combine(project, "out/Runner.runtimeconfig.json")), Does.Not.Contain("AspNetCore"));
        Assert.That(
            (await PackageFeed.Dotnet(project, "out/Runner.dll", Repository.PathOf("samples/Echo/pkg/echo.wasm")).OutputAsync()).Trim(),
            Is.EqualTo("from a component"));
    }
}
