using System.Buffers;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>The downloads that are under way, from nodes (DWN-2 to DWN-5) and from URLs. Nothing is kept unless it has its hash.</summary>
internal sealed class Fetches(ProcessApp app, int mostBytes)
{
    private const int MostAtOnce = 4;
    private const int MostSources = 8;

    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestTransfer = TimeSpan.FromMinutes(10);

    // By package, since a sender's first message names no version.
    private readonly Dictionary<PackageId, Fetch> _running = [];

    /// <summary>Downloads a version, or waits for whoever is doing that already.</summary>
    /// <exception cref="StoreException">No source gave it.</exception>
    public async Task RunAsync(PackageId package, string hash, IReadOnlyList<string> sources, Action<ReadOnlyMemory<byte>> keep)
    {
        while (_running.TryGetValue(package, out var other)
            || (_running.Count >= MostAtOnce && (other = _running.Values.First()) is not null))
        {
            if (await other.Ended.Task && other.Hash == hash && other.Package == package)
                return;
        }

        var fetch = _running[package] = new Fetch(package, hash);
        var isKept = false;
        try
        {
            keep(await TryEachAsync(fetch, sources));
            isKept = true;
        }
        finally
        {
            _running.Remove(package);
            fetch.Ended.SetResult(isKept);
        }
    }

    public void Take(DownloadRequest.Size size, Address source)
    {
        if (TransferFrom(source, size.PackageId) is not { } transfer)
            return;
        if (transfer.Size is not null || size.Bytes == 0 || size.Bytes > (ulong)mostBytes)
            transfer.Outcome.TrySetResult($"It announced {size.Bytes:N0} bytes, where this node takes one size of at most {mostBytes:N0}.");
        transfer.Size = size.Bytes;
    }

    public void Take(DownloadRequest.Chunk chunk, HandlerContext context)
    {
        if (TransferFrom(context.Source, chunk.PackageId) is not { } transfer || chunk.VersionHash != _running[chunk.PackageId].Hash)
            return;
        var bytes = context.Blob?.Bytes ?? default;
        var end = (ulong)transfer.Bytes.WrittenCount + (ulong)bytes.Length;
        if (chunk.Offset != (ulong)transfer.Bytes.WrittenCount || bytes.IsEmpty || !(end <= transfer.Size))
        {
            transfer.Outcome.TrySetResult("It sent a chunk out of turn.");
            return;
        }

        transfer.Bytes.Write(bytes.Span);
        if (end == transfer.Size)
            transfer.Outcome.TrySetResult(null);
    }

    private Transfer? TransferFrom(Address source, PackageId package) =>
        _running.GetValueOrDefault(package)?.Transfer is { Outcome.Task.IsCompleted: false } transfer
        && transfer.Node == source.Node
        && source.Package == StorePackage.Id
            ? transfer
            : null;

    private async Task<ReadOnlyMemory<byte>> TryEachAsync(Fetch fetch, IReadOnlyList<string> sources)
    {
        List<string> failures = [];
        foreach (var source in sources.Distinct().Take(MostSources))
        {
            try
            {
                var zip = StorePackage.IsWebUrl(source) ? await GetAsync(source)
                    : source == app.Process.Address.Node ? throw new StoreException("That is this node, which does not have it.")
                    : ChainNames.IsName(source) && source != Address.OurNode ? await ReceiveAsync(fetch, source)
                    : throw new StoreException("That is neither a node nor an http or https URL.");
                return Zips.HashOf(zip.Span) == fetch.Hash ? zip : throw new StoreException("What it sent does not have that hash.");
            }
            catch (Exception e) when (e is StoreException or HttpClientException or SendException)
            {
                failures.Add(
                    StorePackage.OneLine($"From {source}: {(e is SendException ? "It is offline, or has no store." : e.Message)}", 400));
            }
            finally
            {
                fetch.Transfer = null;
            }
        }

        throw new StoreException(string.Join(' ', failures));
    }

    private async Task<ReadOnlyMemory<byte>> GetAsync(string url)
    {
        app.Process.Http.Timeout = LongestTransfer;
        var reply = await app.Process.Http.GetAsync(url);
        return reply.Status == 200 ? reply.Content : throw new StoreException($"The server answered {reply.Status}.");
    }

    private async Task<ReadOnlyMemory<byte>> ReceiveAsync(Fetch fetch, string node)
    {
        // Chunks may come before the answer.
        var (process, transfer) = (app.Process, fetch.Transfer = new Transfer(node));
        var asked = Json.Serialize<DownloadRequest>(new DownloadRequest.RemoteDownload(fetch.Package, $"{process.Address}", fetch.Hash));
        var answer = await process.CallAsync(new Request(Downloads.Id.At(node), asked), LongestSilence);
        if (!Json.TryDeserialize<DownloadResponse>(answer.Body.Span, out var response) || response is not DownloadResponse.Success)
        {
            throw new StoreException((response as DownloadResponse.Err)?.Error switch
            {
                DownloadError.NotMirroring => "It does not mirror this package.",
                DownloadError.FileNotFound => "It does not have this version.",
                DownloadError.WorkerSpawnFailed => "It is busy. Try again later.",
                _ => "It refused.",
            });
        }

        for (var (began, had) = (process.Time.GetTimestamp(), -1); !transfer.Outcome.Task.IsCompleted;)
        {
            if (had == transfer.Bytes.WrittenCount || process.Time.GetElapsedTime(began) >= LongestTransfer)
                throw new StoreException($"It stopped sending, or is too slow: {transfer.Bytes.WrittenCount:N0} bytes came.");
            had = transfer.Bytes.WrittenCount;
            await process.WaitAsync(transfer.Outcome.Task, LongestSilence);
        }

        return await transfer.Outcome.Task is { } problem ? throw new StoreException(problem) : transfer.Bytes.WrittenMemory;
    }

    private sealed record Fetch(PackageId Package, string Hash)
    {
        /// <summary>With whether the zip was kept.</summary>
        public TaskCompletionSource<bool> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Transfer? Transfer { get; set; }
    }

    private sealed record Transfer(string Node)
    {
        /// <summary>What went wrong, or null once all has come.</summary>
        public TaskCompletionSource<string?> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public ArrayBufferWriter<byte> Bytes { get; } = new();

        public ulong? Size { get; set; }
    }
}
