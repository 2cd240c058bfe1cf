using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Benchmarks;

/// <summary>A node with the package of Guests/Churn, and what the soak does to it. A fake clock saves waiting for restarts.</summary>
internal sealed class SoakNode(Node node, FakeTimeProvider clock, string package) : IAsyncDisposable
{
    private const string Manifest = """
        [{"process_name":"main","process_wasm_path":"/churn.wasm","on_exit":"Restart","request_networking":false,"public":true,
          "request_capabilities":["vfs:distro:sys","kernel:distro:sys","http-server:distro:sys"],"grant_capabilities":[]},
         {"process_name":"crasher","process_wasm_path":"/churn.wasm","on_exit":"Restart","request_networking":false,"public":true,
          "request_capabilities":[],"grant_capabilities":[]}]
        """;

    private static readonly PackageId Id = new("churn", "test.os");
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public static async Task<SoakNode> StartAsync(string folder)
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var node = await Node.StartAsync(new NodeOptions { Home = Path.Join(folder, "home"), Time = clock, Http = new() { Port = 0 } });
        return new SoakNode(node, clock, Directory.CreateDirectory(Path.Join(folder, "pkg")).FullName);
    }

    public async Task UpgradeAsync()
    {
        // A custom section makes each version a file that the node has not seen.
        var wasm = await File.ReadAllBytesAsync(Path.Join(AppContext.BaseDirectory, "Churn.wasm"));
        await File.WriteAllBytesAsync(Path.Join(package, "churn.wasm"), [.. wasm, 0, 18, 1, (byte)'v', .. Guid.NewGuid().ToByteArray()]);
        await File.WriteAllTextAsync(Path.Join(package, "manifest.json"), Manifest);
        await node.InstallAsync(package, Id);

        // A file under 100 ms old is read through .NET's shared pool, which then keeps 8 MiB for each thread for a minute or so.
        await Task.Delay(150);
        await RunChildrenAsync(1);
    }

    public async Task RunChildrenAsync(int count)
    {
        if ((await AskAsync("main", $"{count}")).ReadJson<int>() != count)
            throw new InvalidOperationException("Not all the children ran.");
    }

    /// <summary>Half of them are closed, and half are cut.</summary>
    public async Task UseSocketsAsync(int count)
    {
        using var user = await WebUser.LogInAsync(node);
        for (var i = 0; i < count; i++)
        {
            using var socket = await user.ConnectAsync($"/main:{Id}/socket");
            await socket.NextTextAsync();
            if (i % 2 == 0)
                await socket.CloseAsync(System.Net.WebSockets.WebSocketCloseStatus.NormalClosure, null, default);
        }
    }

    public async Task CrashAsync(int count)
    {
        var crasher = new ProcessId("crasher", Id);
        for (var i = 0; i < count; i++)
        {
            var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            void OnExit(ProcessExit exit) => _ = exit.Process == crasher && ended.TrySetResult();
            node.ProcessExited += OnExit;
            await AskAsync(crasher.Name, "crash");
            await ended.Task.WaitAsync(Patience);
            node.ProcessExited -= OnExit;
            for (var waited = 0; !node.GetProcesses().ContainsKey(crasher); waited++)
            {
                clock.Advance(waited < 10_000 ? TimeSpan.FromHours(1) : throw new TimeoutException($"{crasher} did not restart."));
                await Task.Delay(1);
            }

            // A process that has run for long starts its back-off afresh.
            clock.Advance(TimeSpan.FromHours(1));
        }
    }

    public ValueTask DisposeAsync() => node.DisposeAsync();

    private Task<IncomingResponse> AskAsync(string process, string body) =>
        node.CallAsync(new Request(new ProcessId(process, Id).At(node.Name), body)).WaitAsync(Patience);
}
