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
internal sealed class NodeLink(Uri url)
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

    // The first load compiles the probe's runtime.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<string, Reports> _reports = new();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Msg[]>> _scripts = new();
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource<Msg[]> _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Stack<string> _installed = [];
    private Task _polling = Task.CompletedTask;
    private bool _isReady;
    private int _scriptCount;

    public Uri Url { get; } = url;

    public RpcClient Rpc { get; } = new(url);

    public string Name { get; private set; } = "";

    public Task ReadNameAsync(CancellationToken cancellationToken) => Explained(async token =>
    {
        Require(
            Url.IsAbsoluteUri && Url.Scheme == "http",
            $"The suite speaks plain HTTP, so it cannot use {Url}. Give an address such as http://localhost:8080."
        );
        Name = await Rpc.GetAsync("/our", token);
        Require(
            Name.Length > 0 && Name.All(each => char.IsAsciiLetterOrDigit(each) || each is '-' or '.'),
            $"{Url} is no Hyperware node: /our gave no name.");
    }, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => Explained(async token =>
    {
        await ReadNameAsync(token);
        await InstallAsync(MainPackage, $"[{HubEntry},{RootEntry}]", token);
        _polling = Task.Run(PollAsync, CancellationToken.None);
        await InstallAsync(OtherPackage, $"[{RootEntry}]", token);
        await Task.WhenAll(_installed.Select(package => RunAsync($"root:{package}", [], token)));
        _isReady = true;
    }, cancellationToken);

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

    /// <summary>Deletes the drives that uninstalling leaves, and uninstalls.</summary>
    public async Task RemoveAsync(string package, CancellationToken cancellationToken)
    {
        if (_isReady && !_lost.Task.IsCompleted)
        {
            var listing = JsonNode.Parse((await AskVfsAsync($"/{package}", "ReadDir", cancellationToken)).Body!.Text) as JsonObject;
            foreach (var drive in (listing?["ReadDir"] as JsonArray ?? []).Select(entry => (string)entry!["path"]!))
            {
                if (drive.StartsWith(package + "/", StringComparison.Ordinal) && drive != $"{package}/pkg")
                    await AskVfsAsync(drive, "RemoveDirAll", cancellationToken);
            }
        }

        await Rpc.UninstallAsync(package, cancellationToken);
    }

    public async Task<ConformanceException?> CloseAsync()
    {
        try
        {
            await Explained(async token =>
            {
                while (_installed.TryPop(out var package))
                    await RemoveAsync(package, token);
            }, CancellationToken.None);
            return null;
        }
        catch (ConformanceException e)
        {
            return new ConformanceException($"{MainPackage} and {OtherPackage} may still be installed. {e.Message}", e);
        }
        finally
        {
            await _closing.CancelAsync();
            await _polling;
            Rpc.Dispose();
        }
    }

    private async Task<Msg> AskVfsAsync(string path, string action, CancellationToken cancellationToken)
    {
        var body = new JsonObject { ["path"] = path, ["action"] = action }.ToJsonString();
        return (await RunAsync($"root:{MainPackage}", [CallStep($"{Name}@{VfsId}", body)], cancellationToken))[0];
    }

    private async Task InstallAsync(string package, string manifest, CancellationToken cancellationToken)
    {
        // Noted first, as an install that is interrupted here may still be carried out there.
        _installed.Push(package);
        var refusal = await Rpc.TryInstallAsync(package, Zips.Package(manifest), cancellationToken);
        Require(refusal is null, $"{Url} did not install {package}: {refusal}");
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
        if (report.Kind != "results")
            (report.Kind == "started" ? ReportsOf(process).Starts : ReportsOf(process).Messages).Writer.TryWrite(report);
        else if (_scripts.TryRemove(report.Metadata!, out var results))
            results.SetResult(report.Parts);
    }

    /// <summary>Bounds work that is outside any case, and gives its failure in words for the user.</summary>
    private async Task Explained(Func<CancellationToken, Task> work, CancellationToken cancellationToken)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(Patience);
        try
        {
            await work(limit.Token);
        }
        catch (OperationCanceledException e) when (!cancellationToken.IsCancellationRequested)
        {
            throw new ConformanceException(
                $"{Url} or the probes on it did not answer within {Patience.TotalMinutes} minutes. See what the node printed.",
                e);
        }
        catch (Exception e) when (e is not (ConformanceException or OperationCanceledException))
        {
            throw new ConformanceException($"Cannot use a node at {Url}: {e.Message.TrimEnd('.')}. Check that one is running there.", e);
        }
    }
}
