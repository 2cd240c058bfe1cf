using System.Diagnostics;
using System.Net.WebSockets;
using ProcessLib.Http;

namespace ProcessLib.Benchmarks;

/// <summary>
/// The cost of one item in a job ten times the usual size, over its cost in one of the usual size, for time or for allocated
/// memory, whichever is worse. Linear growth gives about 1, and quadratic about 10.
/// </summary>
internal abstract class GrowthRatio(string name, int usual) : Ratio(name)
{
    private const int Rounds = 3;

    protected virtual NodeOptions Options => new();

    public override async Task<double?> MeasureAsync()
    {
        await CostAsync(10 * usual);
        List<(double Seconds, double Bytes, int Collections)> small = [], large = [];
        for (var round = 0; round < Rounds; round++)
        {
            small.Add(await CostAsync(usual));
            large.Add(await CostAsync(10 * usual));
        }

        var time = Timing.Median(large.Select(cost => cost.Seconds)) / Timing.Median(small.Select(cost => cost.Seconds));
        var memory = Timing.Median(large.Select(cost => cost.Bytes)) / Timing.Median(small.Select(cost => cost.Bytes));
        Note($"{usual:N0} and {10 * usual:N0}: time {time:0.00}, memory {memory:0.00}; " +
            $"{Timing.Median(large.Select(cost => cost.Seconds)) * 1e6:N1} µs each; " +
            $"{small[^1].Collections} and {large[^1].Collections} collections");
        return Math.Max(time, memory);
    }

    protected abstract Task RunAsync(Node node, int count);

    /// <summary>Runs a job as a public process that may message every service, and throws if it fails.</summary>
    protected static async Task AsProcessAsync(Node node, Action<ProcessContext> job)
    {
        var ended = new TaskCompletionSource<ProcessExit>(TaskCreationOptions.RunContinuationsAsynchronously);
        var id = ProcessId.Parse("job:bench:test.os");
        node.ProcessExited += exit => _ = exit.Process == id && ended.TrySetResult(exit);
        node.StartProcess(new ProcessDefinition(id, ProcessProgram.InProcess(job))
        {
            IsPublic = true,
            Capabilities = [.. node.GetProcesses().Keys.Select(service => Capability.Messaging(service.At(node.Name)))],
        });
        if ((await ended.Task).Error is { } error)
            throw new InvalidOperationException(error);
    }

    protected static void Expect(int count, int found)
    {
        if (found != count)
            throw new InvalidOperationException($"Expected {count} items, but found {found}.");
    }

    private async Task<(double, double, int)> CostAsync(int count)
    {
        await using var node = await Node.StartAsync(Options);
        GC.Collect();
        var (collections, bytes, start) = (GC.CollectionCount(0), GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
        await RunAsync(node, count);
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return (seconds / count, (double)(GC.GetTotalAllocatedBytes(precise: true) - bytes) / count, GC.CollectionCount(0) - collections);
    }
}

/// <summary>Starts, calls and kills processes.</summary>
internal sealed class GrowthProcesses() : GrowthRatio("growth-processes", 200)
{
    protected override async Task RunAsync(Node node, int count)
    {
        var all = Enumerable.Range(0, count).Select(i => node.StartPublic($"echo-{i}", Processes.InProcessEcho)).ToList();
        foreach (var echo in all)
            await node.CallsTo("", echo).Run(1);
        Expect(count, all.Count(echo => node.Kill(echo.Process)));
    }
}

/// <summary>Sends all requests before it takes any response. Even the small job is large enough to collect garbage.</summary>
internal sealed class GrowthPending() : GrowthRatio("growth-pending", 100_000)
{
    protected override NodeOptions Options =>
        new() { Limits = new() { MaxPendingRequests = 1_000_000, MaxPendingBytes = 1L << 30, MaxMailboxBytes = 1L << 30 } };

    protected override Task RunAsync(Node node, int count) => AsProcessAsync(node, process =>
    {
        for (var i = 0; i < count; i++)
            process.Send(new Request(process.Address, Payload.Small) { Timeout = Payload.Timeout });
        for (var i = 0; i < count; i++)
            ((IncomingRequest)process.Receive()).Respond(Payload.Small);
        for (var i = 0; i < count; i++)
            Payload.Check(((IncomingResponse)process.Receive()).Body.Span);
    });
}

/// <summary>Saves capabilities one by one, and has them revoked.</summary>
internal sealed class GrowthCapabilities() : GrowthRatio("growth-capabilities", 1000)
{
    protected override Task RunAsync(Node node, int count) => AsProcessAsync(node, process =>
    {
        for (var i = 0; i < count; i++)
            process.SaveCapabilities(new Capability(process.Address, $$"""{"file":{{i}}}"""));
        Expect(count, process.GetCapabilities().Count(capability => capability.Params.StartsWith('{')));
    });
}

/// <summary>Writes small files into one folder, and lists it.</summary>
internal sealed class GrowthFiles() : GrowthRatio("growth-files", 500)
{
    protected override Task RunAsync(Node node, int count) => AsProcessAsync(node, process =>
    {
        var drive = process.Vfs.CreateDrive("files");
        for (var i = 0; i < count; i++)
            drive.File($"{i}.bin").WriteAllBytes(Payload.Small);
        Expect(count, drive.List().Count);
    });
}

/// <summary>Binds routes, and fetches each once.</summary>
internal sealed class GrowthRoutes() : GrowthRatio("growth-routes", 500)
{
    protected override NodeOptions Options => new() { Http = new() { Port = 0 } };

    protected override async Task RunAsync(Node node, int count)
    {
        await AsProcessAsync(node, process =>
        {
            for (var i = 0; i < count; i++)
                process.HttpServer.Bind($"/page/{i}", RouteAccess.Anonymous, content: new Blob(Payload.Small));
        });
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = node.HttpUrl };
        for (var i = 0; i < count; i++)
            Payload.Check(await client.GetByteArrayAsync($"/job:bench:test.os/page/{i}"));
    }
}

/// <summary>Opens WebSockets, and pushes a message to each once all are open.</summary>
internal sealed class GrowthSockets() : GrowthRatio("growth-sockets", 100)
{
    protected override NodeOptions Options => new() { Http = new() { Port = 0 }, Limits = new() { MaxWebSockets = 1000 } };

    protected override async Task RunAsync(Node node, int count)
    {
        var bound = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var server = AsProcessAsync(node, process =>
        {
            process.HttpServer.BindWebSocket("/", RouteAccess.Anonymous);
            bound.SetResult();
            while (process.HttpServer.Channels.Count < count)
                process.HttpServer.Read(process.Receive());
            process.HttpServer.Broadcast("/", WsMessageType.Binary, Payload.Small);
            while (process.HttpServer.Channels.Count > 0)
                process.HttpServer.Read(process.Receive());
        });
        await await Task.WhenAny(bound.Task, server);
        var sockets = Enumerable.Range(0, count).Select(_ => new ClientWebSocket { Options = { Proxy = null } }).ToList();
        foreach (var socket in sockets)
            await socket.ConnectAsync(new Uri($"ws://{node.HttpUrl!.Authority}/job:bench:test.os/"), default);
        var buffer = new byte[256];
        foreach (var socket in sockets)
        {
            var received = await socket.ReceiveAsync(buffer, default);
            Payload.Check(buffer.AsSpan(0, received.Count));
            socket.Dispose();
        }

        await server;
    }
}
