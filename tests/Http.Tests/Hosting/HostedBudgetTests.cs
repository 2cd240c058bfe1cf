using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

public sealed class HostedBudgetTests
{
    private readonly FakeTimeProvider _clock = new();
    private TempFolder _folder = null!;
    private TaskCompletionSource _isBusy = null!;

    [SetUp]
    public void WritePackages()
    {
        (_folder, _isBusy) = (new TempFolder(), new(TaskCreationOptions.RunContinuationsAsynchronously));
        foreach (var name in new[] { "one", "two" })
        {
            Directory.CreateDirectory(_folder.PathOf($"{name}/pkg"));
            File.WriteAllText(
                _folder.PathOf($"{name}/metadata.json"),
                $$$"""{"properties":{"package_name":"{{{name}}}","publisher":"test.os","current_version":"0.1.0"}}""");
            File.WriteAllText(_folder.PathOf($"{name}/pkg/main.wasm"), "stands for a program");
            File.WriteAllText(_folder.PathOf($"{name}/pkg/manifest.json"), """
                [{"process_name":"main","process_wasm_path":"/main.wasm","on_exit":"None","request_networking":false,"public":true,
                  "request_capabilities":[],"grant_capabilities":[]}]
                """);
        }
    }

    [TearDown]
    public void DeletePackages() => _folder.Dispose();

    [Test]
    public async Task Configuration_gives_budgets_to_each_package_and_to_the_rest()
    {
        using var host = Build("""
            "DefaultBudget": { "MaxProcesses": 4 },
            "Limits": { "MaxTotalCores": 1.5 },
            "Packages": ["one", { "Path": "two", "Id": "shop:ann.os", "Budget": { "CpuShares": 300, "MaxCpuPerMessage": "00:00:00.250" } }]
            """);
        await host.StartAsync();

        var node = host.Services.GetRequiredService<Node>();
        Assert.That(node.Options.Limits.MaxTotalCores, Is.EqualTo(1.5));
        Assert.That(node.GetStatus()[new("one", "test.os")].Budget, Is.EqualTo(new Budget { MaxProcesses = 4 }));
        Assert.That(
            node.GetStatus()[new("shop", "ann.os")].Budget,
            Is.EqualTo(new Budget { CpuShares = 300, MaxCpuPerMessage = TimeSpan.FromMilliseconds(250) }));
    }

    [TestCase("""{ "Path": "one", "Budget": { "MaxMemory": 1 } }""", "'MaxMemory'")]
    [TestCase("""{ "Path": "one", "Budget": { "MaxMemoryBytes": "64 MiB" } }""", "MaxMemoryBytes")]
    [TestCase("""{ "Path": "one", "Budget": { "MaxProcesses": 0 } }""", "Budget.MaxProcesses must be more than zero")]
    [TestCase("""{ "Path": "one", "Budget": "small" }""", "Budget")]
    [TestCase("""{ "Path": "one", "Id": "shop" }""", "package:publisher")]
    [TestCase("""{ "Budget": { "MaxProcesses": 1 } }""", "has no Path")]
    public void A_wrong_entry_is_named_before_the_node_starts(string entry, string expected)
    {
        using var host = Build($""" "Packages": ["two", {entry}] """);
        Assert.That(
            Assert.CatchAsync<NodeStartException>(() => host.StartAsync()).Message,
            Does.Contain("ProcessNode:Packages:1").And.Contain(expected));
    }

    [Test]
    public async Task The_health_check_follows_the_node_and_its_processes()
    {
        using var host = Build(""" "Packages": ["one", "two"] """);
        async Task<string> CheckAsync() =>
            (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["node"] is var entry
                ? $"{entry.Status} {entry.Description}"
                : "";
        Assert.That(await CheckAsync(), Is.EqualTo("Unhealthy The node is not running."));
        await host.StartAsync();
        var node = host.Services.GetRequiredService<Node>();
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        node.ProcessExited += _ => ended.TrySetResult();
        Task Tell(string package, string order) => node.SendAsync(new Request(Address.Parse($"our@main:{package}:test.os"), order));

        await Tell("one", "hang");
        await _isBusy.Task.WaitAsync(WebUser.Patience);
        _clock.Advance(TimeSpan.FromSeconds(30));
        Assert.That(await CheckAsync(), Is.EqualTo("Healthy "));

        await Tell("one", "waits");
        await Tell("two", "crash");
        await ended.Task.WaitAsync(WebUser.Patience);
        Assert.That(
            await CheckAsync(),
            Is.EqualTo("Degraded main:one:test.os has kept messages waiting for over 30 s. main:two:test.os has crashed."));

        await host.StopAsync();
        Assert.That(await CheckAsync(), Does.StartWith("Unhealthy"));
    }

    private void Obey(ProcessContext process)
    {
        if (((IncomingRequest)process.Receive()).Text == "crash")
            throw new InvalidOperationException("A secret of the customer's.");
        _isBusy.SetResult();
        ProcessInstance.OnThisThread!.Stopping.WaitHandle.WaitOne();
    }

    private IHost Build(string settings)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _folder.Path });
        builder.Configuration.AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes($$$"""{"ProcessNode":{ {{{settings}}} }}""")));
        builder.Services.AddSingleton<TimeProvider>(_clock);
        builder.Services.AddProcessNode(options => options with { ProgramLoader = (_, _) => ProcessProgram.InProcess(Obey) });
        builder.Services.AddHealthChecks().AddProcessNode();
        return builder.Build();
    }
}
