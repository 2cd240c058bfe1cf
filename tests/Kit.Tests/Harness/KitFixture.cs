using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Kit.Tests;

/// <summary>Runs pkit's commands inside the test, on packages that are built already. Every path has a space and an accent in it.</summary>
[Parallelizable(ParallelScope.Self)]
internal abstract class KitFixture
{
    protected const string Echo = "echo:echo:template.os";

    private readonly List<IAsyncDisposable> _running = [];
    private TempFolder _temp = null!;

    [SetUp]
    public void MakeFolder() => _temp = new TempFolder();

    [TearDown]
    public async Task StopAll()
    {
        foreach (var run in _running)
            await run.DisposeAsync();
        _running.Clear();
        _temp.Dispose();
    }

    /// <summary>A port that is ours until it is disposed, and at which nothing answers unless it is told to listen.</summary>
    protected static Socket ReservePort(out string port)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        port = ((IPEndPoint)socket.LocalEndPoint!).Port.ToString();
        return socket;
    }

    /// <summary>Has it disposed when the test ends.</summary>
    protected T Keep<T>(T running)
        where T : IAsyncDisposable
    {
        _running.Add(running);
        return running;
    }

    protected string PathOf(string relative) => Path.GetFullPath(_temp.PathOf(Path.Combine("mes données", relative)));

    protected string Write(string relative, string text)
    {
        Files.Update(PathOf(relative), text);
        return PathOf(relative);
    }

    /// <summary>Makes a package with no C#, whose process answers each request with its body and blob.</summary>
    protected string EchoPackage(string name = "echo", string dependencies = "")
    {
        Write(
            $"{name}/metadata.json",
            $$$"""{"properties":{"package_name":"{{{name}}}","publisher":"template.os","current_version":"0.1.0","dependencies":[{{{dependencies}}}]}}"""
        );
        Write(
            $"{name}/pkg/manifest.json",
            File.ReadAllText(Repository.PathOf("samples/Echo/pkg/manifest.json")).Replace("[],", """["http-server:distro:sys"],"""));
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Echo.wasm"), PathOf($"{name}/pkg/echo.wasm"), overwrite: true);
        return PathOf(name);
    }

    protected KitRun Start(params string[] arguments) => Keep(KitRun.InProcess(PathOf("pkit"), arguments));

    /// <summary>Runs a command that must succeed, and gives the lines of its stdout.</summary>
    protected async Task<string[]> RunAsync(params string[] arguments) => (await Start(arguments).EndAsync()).Output.Lines;

    /// <summary>Runs a command that must fail with one line, and gives that.</summary>
    protected async Task<string> FailAsync(params string[] arguments)
    {
        var run = await Start(arguments).EndAsync(exitCode: 1);

        // On a slow machine a step has time to say that it goes on.
        var lines = run.Error.Lines.Where(line => !line.EndsWith("...", StringComparison.Ordinal)).ToList();
        Assert.That(lines, Has.Count.EqualTo(1).And.All.StartWith("error: "), run.Error.ToString());
        return lines[0];
    }

    protected async Task<(KitRun Node, string Url)> BootAsync(params string[] arguments)
    {
        var node = Start(["boot-fake-node", "-p", "0", .. arguments]);
        return (node, await node.ExpectUrlAsync());
    }
}
