using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ProcessLib.Tests;

public sealed class HostingTests
{
    [Test]
    public async Task The_node_runs_around_the_other_hosted_services_with_options_from_configuration()
    {
        using var folder = new TempFolder();
        var builder = Builder(
            folder,
            "Name=shop.os",
            "Home=data",
            "Http:Port=0",
            "HttpClient:Allow=Loopback, Private",
            "Limits:MaxHttpWait=00:00:20",
            "DisabledPackages:0=homepage:sys");
        builder
            .Services.AddSingleton<NodeService, Greeter>()
            .AddSingleton<Customer>()
            .AddHostedService(services => services.GetRequiredService<Customer>());
        builder.Services.AddProcessNode(options => options with { Verbosity = 2 });
        using var host = builder.Build();

        Assert.That(
            Assert.Throws<InvalidOperationException>(() => host.Services.GetRequiredService<Node>()).Message,
            Does.Contain("inject HostedNode"));
        await host.StartAsync();
        var node = host.Services.GetRequiredService<Node>();
        var options = node.Options;
        Assert.That((node.Home, node.Verbosity, node.HttpUrl?.Host), Is.EqualTo((Path.Combine(folder.Path, "data"), 2, "localhost")));
        Assert.That(
            (options.HttpClient.Allow, options.Limits.MaxHttpWait.TotalSeconds),
            Is.EqualTo((AddressKinds.Loopback | AddressKinds.Private, 20.0)));
        Assert.That(options.DisabledPackages, Is.EqualTo(new[] { "homepage:sys" }));

        await host.StopAsync();
        Assert.That(host.Services.GetRequiredService<Customer>().Answers, Is.EqualTo(new[] { "hello from shop.os", "hello from shop.os" }));
        Assert.That(node.Stopped.IsCompleted);
    }

    [TestCase("Http:Pasword=x", "'Pasword'")]
    [TestCase("Hom=x", "'Hom'")]
    [TestCase("Http:Port=eighty", "Http:Port")]
    [TestCase("HttpClient=Public", "HttpClient")]
    [TestCase("DisabledServices=vfs:distro:sys", "DisabledServices")]
    [TestCase("Eth:Providers:0:ChainId=1", "Provider")]
    public void A_setting_that_does_not_fit_is_named(string setting, string expected)
    {
        using var folder = new TempFolder();
        var builder = Builder(folder, setting);
        builder.Services.AddProcessNode();
        using var host = builder.Build();
        Assert.That(Assert.CatchAsync<NodeStartException>(() => host.StartAsync()).Message, Does.Contain(expected));
    }

    [Test]
    public void Trimming_is_told_to_keep_every_type_of_setting()
    {
        var kept = typeof(NodeLifecycle).GetMethod("ReadOptions", BindingFlags.Instance | BindingFlags.NonPublic)!
            .GetCustomAttributes<DynamicDependencyAttribute>()
            .Where(dependency => dependency.MemberTypes.HasFlag(DynamicallyAccessedMemberTypes.PublicProperties))
            .Select(dependency => dependency.Type);

        Assert.That(kept, Is.SupersetOf(Sections(typeof(NodeOptions))), "Add a DynamicDependency to NodeLifecycle.ReadOptions.");

        static IEnumerable<Type> Sections(Type type) => type.GetProperties()
            .Select(property => property.PropertyType)
            .Where(inner => inner is { IsClass: true, IsAbstract: false, Namespace: "ProcessLib.ReferenceHost" })
            .SelectMany(Sections)
            .Append(type);
    }

    [Test]
    public void A_start_that_fails_on_a_package_leaves_no_node_behind()
    {
        using var folder = new TempFolder();
        var builder = Builder(folder, "Packages=missing");
        builder.Services.AddProcessNode();
        var host = builder.Build();
        Assert.CatchAsync<PackageException>(() => host.StartAsync());
        var node = host.Services.GetRequiredService<HostedNode>().Node;
        host.Dispose();
        Assert.That(node.Stopped.IsCompleted);
    }

    [Test]
    public async Task The_Embedding_sample_answers_from_its_component()
    {
        using var home = new TempFolder();
        var sample = Repository.PathOf("samples/Embedding");
        var program = Path.Combine(
            sample,
            Path.GetRelativePath(Repository.PathOf("tests/Http.Tests"), AppContext.BaseDirectory),
            "Embedding.dll");
        string[] arguments = [program, "--urls=http://127.0.0.1:0", "--ProcessNode:Http:Port=0", $"--ProcessNode:Home={home.Path}"];
        using var child = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = sample, RedirectStandardOutput = true })!;
        try
        {
            using var limit = new CancellationTokenSource(3 * WebUser.Patience);
            var output = "";
            while (!output.Contains("Now listening on: "))
                output +=
                    await child.StandardOutput.ReadLineAsync(limit.Token)
                    ?? throw new InvalidOperationException("The sample ended: " + output);
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = new Uri(output.Split("Now listening on: ")[1]),
            };

            Assert.That(await client.GetStringAsync("/echo/hello"), Is.EqualTo("hello"));
            Assert.That(
                await client.GetStringAsync("/"),
                Does.StartWith("""{"name":"embedded.dev","packages":["echo:template.os"],"homepage":"http://localhost:""")
            );
        }
        finally
        {
            child.Kill();
            await child.WaitForExitAsync();
        }
    }

    private static HostApplicationBuilder Builder(TempFolder root, params string[] settings)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = root.Path });
        builder.Configuration.AddCommandLine([.. settings.Select(setting => "ProcessNode:" + setting)]);
        return builder;
    }

    private sealed class Greeter() : NodeService(ProcessId.Parse("greeter:shop:shop.os"))
    {
        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.Respond(new Response($"hello from {Context.Address.Node}"));
            return default;
        }
    }

    private sealed class Customer(HostedNode hosted) : IHostedService
    {
        public List<string> Answers { get; } = [];

        public async Task StartAsync(CancellationToken cancellationToken) =>
            Answers.Add((await hosted.Node.CallAsync("greeter:shop:shop.os", default, WebUser.Patience, cancellationToken)).Text);

        public Task StopAsync(CancellationToken cancellationToken) => StartAsync(cancellationToken);
    }
}
