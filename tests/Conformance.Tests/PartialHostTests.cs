using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ProcessLib.Tests;

/// <summary>What the suite says of a host that lacks a whole part, or is slow.</summary>
internal sealed class PartialHostTests
{
    private static readonly string[] KvCases = ["KV-1 set", "KV-3 delete", "DB-14 order of requests"];

    [Test]
    public async Task A_host_without_a_name_fails_the_first_check()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();

        var problem = StartFailsAsync(new Uri($"http://{listener.LocalEndpoint}"));
        using var client = await listener.AcceptTcpClientAsync();
        await client.GetStream().ReadExactlyAsync(new byte[1]);
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes("HTTP/1.1 404 Not Found\r\nContent-Length: 4\r\n\r\nnope"));

        Assert.That(await problem, Does.Match(@"check 1 of 5.*\n +sent: +GET /our\n +expected: .*name.*\n +but was: +404 nope\n.*#hom-5"));
    }

    [Test]
    public async Task A_host_without_the_installer_fails_the_second()
    {
        await using var node = await Node.StartAsync(Hosts.InProcess() with { DisabledPackages = ["app-store:sys"] });

        Assert.That(
            await StartFailsAsync(node.HttpUrl!),
            Does.Match("""check 2 of 5.*\n +sent: .*app-store.*"NewPackage".*\n +expected: .*"Success".*\n +but was: +no response"""));
    }

    [Test]
    public async Task A_service_that_is_missing_or_silent_is_one_failure([Values] bool isSilent)
    {
        await using var node = await Node.StartAsync(isSilent
            ? Hosts.InProcess() with { Services = [new Silent()] }
            : Hosts.InProcess() with { DisabledServices = ["kv:distro:sys"] });
        await using var session = await ConformanceSession.StartAsync(new(node.HttpUrl!) { CaseTimeout = TimeSpan.FromSeconds(10) });

        var results = await Task.WhenAll(KvCases.Select(name => session.RunAsync(Hosts.Case(name))));

        Assert.That(
            results.Select(result => result.Outcome).Order(),
            Is.EqualTo([CaseOutcome.Failed, CaseOutcome.Skipped, CaseOutcome.Skipped]));
        Assert.That(results.Select(result => result.Detail), Has.All.Contain("kv:distro:sys").And.One.Match(@"\n +sent: .*""Get"""));
        Assert.That((await session.RunAsync(Hosts.Case("SQL-4 parameters"))).Detail, Is.Empty);
    }

    [Test]
    public async Task A_host_that_is_slow_to_start_processes_gets_the_time_for_that()
    {
        var limit = TimeSpan.FromSeconds(1.2);
        await using var node = await Node.StartAsync(Hosts.InProcess(host =>
        {
            Thread.Sleep(limit);
            return host;
        }));
        await using var session = await ConformanceSession.StartAsync(new(node.HttpUrl!) { CaseTimeout = limit });

        Assert.That((await session.RunAsync(Hosts.Case("MSG-19 order"))).Detail, Is.Empty);
    }

    private static async Task<string> StartFailsAsync(Uri url)
    {
        try
        {
            await (await ConformanceSession.StartAsync(new(url))).DisposeAsync();
            return "It started.";
        }
        catch (ConformanceException e)
        {
            return e.Message;
        }
    }

    private sealed class Silent() : NodeService(ProcessId.Parse("kv:distro:sys"))
    {
        protected override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) => default;
    }
}
