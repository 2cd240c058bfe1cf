using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Text;
using ProcessLib.Hosting;

namespace ProcessLib.Tests;

/// <summary>Each test has a case pass, breaks the host in one way, and sees that case fail for that reason.</summary>
internal sealed class FaultTests
{
    private static readonly Dictionary<string, Fault> Faults = new()
    {
        ["Private processes are open to all"] = new(
            "CAP-3 private target",
            "only attached",
            Before<SpawnOptions>(nameof(IStandard.Spawn), options => options with { IsPublic = true })),
        ["Every process has every drive"] = new(
            "VFS-45 who has access",
            "NoWriteCap",
            Before<SpawnOptions>(
                nameof(IStandard.Spawn),
                options =>
            options with { Capabilities = [.. options.Capabilities, new(SystemProcesses.Vfs.At("fake.dev"), """{"root":true}""")] })),
        ["Capabilities cannot be dropped"] = new(
            "CAP-9 save and drop", "should not hold", Before<IReadOnlyList<Capability>>(nameof(IStandard.DropCapabilities), _ => [])),
        ["A response loses its blob"] = new(
            "MSG-6 response to the prompt",
            "The blob",
            Before<Response>(nameof(IStandard.SendResponse), response => response with { Blob = null })),
        ["A response cannot inherit"] = new(
            "MSG-7 inheriting response",
            "ignored",
            Before<Response>(nameof(IStandard.SendResponse), response => response with { Inherit = false })),
        ["Messages are reordered"] = new(
            "MSG-19 order",
            "but was:  40",
            Before<IReadOnlyList<Request>>(nameof(IStandard.SendRequests), requests => [.. requests.Reverse()])),
        ["Contexts are lost"] = new(
            "MSG-4 context",
            "The context",
            Before<Request>(nameof(IStandard.SendRequest), request => request with { Context = null })),
        ["A stale blob stays current"] = new(
            "MSG-11 blob flag",
            "false data data",
            (host, function, _, call) => function == nameof(IStandard.GetBlob) ? host.LastBlob() : call()),
        ["Empty state reads as none"] = new(
            "STA-1 own state",
            "but was:  (none)",
            (_, _, _, call) => call() is var result && result is byte[] and [] ? null : result),
        ["A spawn error has the wrong name"] = new("SPN-5 name in use", "no-file-at-path", (_, function, arguments, call) =>
        {
            var result = call();
            if (function == nameof(IStandard.Spawn))
                arguments[1] = SpawnError.NoFileAtPath;
            return result;
        }),
    };

    private volatile Interception? _fault;
    private Node _node = null!;
    private ConformanceSession _session = null!;

    /// <summary>
    /// Stands between a process and one function of its host, which <paramref name="call"/> calls with the arguments as they then are.
    /// </summary>
    private delegate object? Interception(IStandard host, string function, object?[] arguments, Func<object?> call);

    private static IEnumerable<string> FaultNames => Faults.Keys;

    [OneTimeSetUp]
    public async Task Start()
    {
        _node = await Node.StartAsync(Hosts.InProcess(host =>
        {
            var proxy = DispatchProxy.Create<IStandard, Interceptor>();
            ((Interceptor)proxy).Call = (method, arguments) =>
            {
                object? Call() => method.Invoke(host, BindingFlags.DoNotWrapExceptions, null, arguments, null);
                return _fault is { } fault ? fault(host, method.Name, arguments, Call) : Call();
            };
            return proxy;
        }));
        _session = await ConformanceSession.StartAsync(new(_node.HttpUrl!));
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await _session.DisposeAsync();
        await _node.DisposeAsync();
    }

    [TearDown]
    public void Mend() => _fault = null;

    [TestCaseSource(nameof(FaultNames))]
    public async Task A_fault_in_the_kernel_is_caught(string name)
    {
        var fault = Faults[name];
        await PassesAsync(fault.Case);

        _fault = fault.Interception;

        await FailsAsync(_session, fault.Case, fault.Symptom);
    }

    [TestCase("kv:distro:sys", "KV-3 delete", "\"Get\"", """{"Err":"NotFound"}""")]
    [TestCase("sqlite:distro:sys", "SQL-4 parameters", "\"Query\"", """{"Err":"BadParameters"}""")]
    public async Task A_service_with_a_wrong_error_name_is_caught(string service, string name, string action, string wrongAnswer)
    {
        await PassesAsync(name);
        var wrong = new WrongService(ProcessId.Parse(service), action, wrongAnswer);
        await using var node = await Node.StartAsync(Hosts.InProcess() with { Services = [wrong] });
        await using var session = await ConformanceSession.StartAsync(new(node.HttpUrl!));

        await FailsAsync(session, name, wrongAnswer);
    }

    [TestCase("RPC-1 not through a proxy", "X-Real-IP", "X-Real-ID", "should be 403, but was 200")]
    [TestCase("HTTP-10 fallback", "HTTP/1.1 404", "HTTP/1.1 410", "should be 404, but was 410")]
    public async Task A_fault_in_the_web_server_is_caught(string name, string text, string replacement, string symptom)
    {
        await PassesAsync(name);
        await using var node = await Node.StartAsync(Hosts.InProcess());
        using var proxy = new TcpListener(IPAddress.Loopback, 0);
        proxy.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = RelayAsync(await proxy.AcceptTcpClientAsync(), node.HttpUrl!.Port, chunk => chunk.Replace(text, replacement));
        });
        await using var session = await ConformanceSession.StartAsync(new(new Uri($"http://{proxy.LocalEndpoint}")));

        await FailsAsync(session, name, symptom);
    }

    private static Interception Before<T>(string function, Func<T, T> change) => (_, called, arguments, call) =>
    {
        if (called == function)
            arguments[0] = change((T)arguments[0]!);
        return call();
    };

    private static async Task FailsAsync(ConformanceSession session, string name, string symptom)
    {
        var result = await session.RunAsync(Hosts.Case(name));
        Assert.That(result.Outcome, Is.EqualTo(CaseOutcome.Failed));
        Assert.That(result.Detail.Split("The last steps")[0], Does.Contain(symptom));
    }

    private static async Task RelayAsync(TcpClient client, int port, Func<string, string> change)
    {
        using var near = client;
        using var far = new TcpClient("127.0.0.1", port) { NoDelay = true };
        await Task.WhenAny(CopyAsync(near.GetStream(), far.GetStream()), CopyAsync(far.GetStream(), near.GetStream()));

        async Task CopyAsync(Stream from, Stream to)
        {
            var buffer = new byte[64 << 10];
            while (await from.ReadAsync(buffer) is > 0 and var count)
                await to.WriteAsync(Encoding.Latin1.GetBytes(change(Encoding.Latin1.GetString(buffer, 0, count))));
        }
    }

    private async Task PassesAsync(string name) => Assert.That((await _session.RunAsync(Hosts.Case(name))).Detail, Is.Empty);

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    internal class Interceptor : DispatchProxy
    {
        public Func<MethodInfo, object?[], object?> Call { get; set; } = null!;

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => Call(targetMethod!, args!);
    }

    private sealed record Fault(string Case, string Symptom, Interception Interception);

    /// <summary>Answers Ok to everything but one action.</summary>
    private sealed class WrongService(ProcessId id, string action, string wrongAnswer) : NodeService(id)
    {
        protected override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.Respond(new Response(Encoding.UTF8.GetString(request.Body.Span).Contains(action) ? wrongAnswer : "\"Ok\""));
            return default;
        }
    }
}
