using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Threading.Channels;

namespace ProcessLib.Conformance;

/// <summary>What one probe has reported and its case has yet to look at.</summary>
internal sealed record Reports(Channel<Msg> Messages, Channel<Msg> Starts);

/// <summary>
/// The suite's presence on one node: two packages, each with a <c>root</c> probe that holds everything and spawns the cases' probes,
/// and the hub, which is polled for what they report.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "CloseAsync disposes them.")]
internal sealed partial class NodeLink(Uri url)
{
    public const string MainPackage = "conformance:suite.test";
    public const string OtherPackage = "conformance-other:suite.test";

    private const string RootEntry = """
        {"process_name":"root","process_wasm_path":"/probe.wasm","on_exit":"None","request_networking":true,"public":true,"grant_capabilities":[],
         "request_capabilities":["kernel:distro:sys","state:distro:sys","vfs:distro:sys","kv:distro:sys","sqlite:distro:sys","http-server:distro:sys",
          "http-client:distro:sys","eth:distro:sys","net:distro:sys","main:app-store:sys","homepage:homepage:sys","terminal:terminal:sys",
          {"process":"vfs:distro:sys","params":{"root":true}},{"process":"eth:distro:sys","params":{"root":true}},
          {"process":"net:distro:sys","params":{"root":true}},{"process":"homepage:homepage:sys","params":"RemoveOther"}]}
        """;

    private const string HubEntry = """
        {"process_name":"hub","process_wasm_path":"/probe.wasm","on_exit":"None","request_networking":false,"public":true,"grant_capabilities":[],
         "request_capabilities":["http-server:distro:sys"]}
        """;

    private readonly ConcurrentDictionary<string, Reports> _reports = new();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Msg[]>> _scripts = new();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Msg>> _witnessed = new();
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource<Msg[]> _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Stack<string> _installed = [];
    private Task _polling = Task.CompletedTask;
    private string? _witness;
    private bool _isReady;
    private int _scriptCount;

    public Uri Url { get; } = url;

    public RpcClient Rpc { get; } = new(url);

    public string Name { get; private set; } = "";

    public ServiceChecks Services => LazyInitializer.EnsureInitialized(ref field, () => new(this));

    public Reports ReportsOf(string process) =>
        _reports.GetOrAdd(process, _ => new Reports(Channel.CreateUnbounded<Msg>(), Channel.CreateUnbounded<Msg>()));

    public void Forget(string process) => _reports.TryRemove(process, out _);

    /// <summary>Gives a probe a script, and waits for the result of each step.</summary>
    public async Task<Msg[]> RunAsync(string process, Msg[] steps, CancellationToken cancellationToken) =>
        await await StartAsync(process, steps, cancellationToken);

    /// <summary>
    /// Ends once the node has taken the script. The inner task ends with its results, which a probe that dies never gives.
    /// </summary>
    public async Task<Task<Msg[]>> StartAsync(string process, Msg[] steps, CancellationToken cancellationToken)
    {
        var id = $"{Interlocked.Increment(ref _scriptCount)}";
        var results = _scripts[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var script = Bytes.Of(System.Text.Encoding.UTF8.GetBytes(new Msg { Metadata = id, Parts = steps }.Encode()));
        await Rpc.SendAsync(new Msg { Peer = process, Body = script, Metadata = ProbeProgram.ScriptMark }, cancellationToken);
        return Task.WhenAny(results.Task, _lost.Task).Unwrap().WaitAsync(cancellationToken);
    }

    /// <summary>Gives the outcome of a request to a service, from a probe that no case uses. Each service can be asked once.</summary>
    public async Task<Msg> AskAsWitnessAsync(string service, Bytes body, CancellationToken cancellationToken)
    {
        var outcome = _witnessed[$"{Name}@{service}"] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        await RunAsync(_witness!, [SendStep($"{Name}@{service}", body, Asking)], cancellationToken);
        return await outcome.Task.WaitAsync(cancellationToken);
    }

    /// <summary>Deletes the drives that uninstalling leaves, and uninstalls.</summary>
    public async Task RemoveAsync(string package, CancellationToken cancellationToken)
    {
        await RemoveDrivesAsync(package, cancellationToken);
        await Rpc.UninstallAsync(package, cancellationToken);
    }

    /// <summary>Removes what it installed, and says what may be left.</summary>
    /// <param name="isHurried">Whether the run was interrupted, so that a probe which is stuck in a call is not waited for.</param>
    public async Task<ConformanceException?> CloseAsync(bool isHurried)
    {
        var drives = await TryAsync(isHurried ? TimeSpan.FromSeconds(2) : Prompt * 2, async token =>
        {
            foreach (var package in _installed)
                await RemoveDrivesAsync(package, token);
        });
        var packages = await TryAsync(_isReady ? Prompt * 2 : Prompt, async token =>
        {
            // Hyperdrive lets a spawned process outlive its package.
            if (_witness is not null)
                await Rpc.SendAsync(SendStep(KernelId, $$"""{"KillProcess":"{{_witness}}"}"""), token);
            while (_installed.TryPop(out var package))
                await Rpc.UninstallAsync(package, token);
        });
        await _closing.CancelAsync();
        await _polling;
        Rpc.Dispose();
        return packages is not null ? new($"{MainPackage} and {OtherPackage} may still be installed on {Url}. {packages}")
            : drives is not null ? new($"Drives of {MainPackage} and {OtherPackage} may be left on {Url}. {drives}")
            : null;
    }

    /// <summary>Gives null, or else what went wrong.</summary>
    private static async Task<string?> TryAsync(TimeSpan patience, Func<CancellationToken, Task> work)
    {
        using var limit = new CancellationTokenSource(patience);
        try
        {
            await work(limit.Token);
            return null;
        }
        catch (Exception e)
        {
            return e is OperationCanceledException ? $"No answer came within {patience.TotalSeconds} s." : e.Message;
        }
    }

    private async Task RemoveDrivesAsync(string package, CancellationToken cancellationToken)
    {
        if (!_isReady || _lost.Task.IsCompleted)
            return;
        var listing = JsonNode.Parse((await AskVfsAsync($"/{package}", "ReadDir", cancellationToken)).Body!.Text) as JsonObject;
        foreach (var drive in (listing?["ReadDir"] as JsonArray ?? []).Select(entry => (string)entry!["path"]!))
        {
            if (drive.StartsWith(package + "/", StringComparison.Ordinal) && drive != $"{package}/pkg")
                await AskVfsAsync(drive, "RemoveDirAll", cancellationToken);
        }
    }

    private async Task<Msg> AskVfsAsync(string path, string action, CancellationToken cancellationToken)
    {
        var body = new JsonObject { ["path"] = path, ["action"] = action }.ToJsonString();
        return (await RunAsync($"root:{MainPackage}", [CallStep($"{Name}@{VfsId}", body)], cancellationToken))[0];
    }

    private async Task PollAsync()
    {
        try
        {
            for (var arrived = 0; ;)
            {
                var poll = new Msg { Peer = Hub.Id, Body = $"{arrived}", Metadata = ProbeProgram.ScriptMark, Timeout = 60 };
                if ((await Rpc.SendAsync(poll, _closing.Token)).Body is not { } batch)
                {
                    await Task.Delay(100, _closing.Token);
                    continue;
                }

                foreach (var report in Msg.Decode(batch.Text).Parts)
                {
                    arrived++;
                    File(report.Peer!.Split('@')[1], Msg.Decode(report.Metadata!));
                }
            }
        }
        catch (Exception e)
        {
            // No report can come now, so every case fails at once, rather than each at its timeout.
            _lost.SetException(new ConformanceException($"The suite has lost touch with {Url}: {e.Message}", e));
            _ = _lost.Task.Exception;
        }
    }

    private void File(string process, Msg report)
    {
        if (process == _witness && report.Peer is { } service && _witnessed.TryRemove(service, out var outcome))
            outcome.SetResult(report);
        else if (report.Kind != "results")
            (report.Kind == "started" ? ReportsOf(process).Starts : ReportsOf(process).Messages).Writer.TryWrite(report);
        else if (_scripts.TryRemove(report.Metadata!, out var results))
            results.SetResult(report.Parts);
    }
}
