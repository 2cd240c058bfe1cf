using System.Text.Json;
using Api.FileTransfer;
using ProcessLib;

/// <summary>One end of one transfer. It is a process of its own, so it can block, and its memory goes when it ends.</summary>
sealed class Worker(ProcessContext process, Address parent, DownloadRequest job)
{
    public const string FilesDrive = "files";
    public const string PartsDrive = "parts";

    // A receiver's promise to answer each chunk. Those of Hyperware's own template do not, and ignore metadata.
    private const string AnswersChunks = "\"answers-chunks\"";
    private const int ChunkBytes = 1 << 20;
    private const int MaxUnanswered = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The app and its workers are one component. The manifest gives the app the package's name, and a worker gets a number.
    /// </summary>
    public static bool IsWorker(ProcessContext process) => process.Address.Process.Name != process.Package.Name;

    public static void Run(ProcessContext process)
    {
        // No order comes if the app crashed right after it spawned us.
        process.SetTimer(Patience);
        if (process.Receive() is not IncomingRequest order)
            return;

        var job = order.ReadJson<FileTransferRequest.Download>().Value;
        var worker = new Worker(process, order.Source, job);
        try
        {
            if (job.IsRequestor)
                worker.Download();
            else
                worker.Send(isAnswered: order.Metadata == AnswersChunks);
        }
        catch (Exception e) when (e is IOException or SendException or JsonException)
        {
            process.Send(order.Source, new FileTransferRequest.Failed(e.Message));
        }
    }

    private void Send(bool isAnswered)
    {
        using var file = process.Vfs.CreateDrive(FilesDrive).File(job.Name).OpenRead();
        var (size, buffer, unanswered) = (file.Length, new byte[ChunkBytes], 0);
        process.Send(job.Target, new Transfer.Size((ulong)size));
        for (long offset = 0; offset < size; offset += ChunkBytes)
        {
            var bytes = buffer.AsMemory(0, (int)Math.Min(ChunkBytes, size - offset));
            file.ReadExactly(bytes.Span);
            var chunk = new Transfer.Chunk(new ChunkRequest(job.Name, (ulong)offset, (ulong)bytes.Length));
            process.Send(new Request(job.Target, Json.Serialize(chunk)) { Blob = new Blob(bytes), Timeout = isAnswered ? Patience : null });

            // Flow control: however large the file or slow the receiver, only a few chunks are on their way.
            if (isAnswered && ++unanswered == MaxUnanswered)
            {
                AwaitAnswer();
                unanswered--;
            }
        }

        for (; unanswered > 0; unanswered--)
            AwaitAnswer();
    }

    private void AwaitAnswer()
    {
        for (Message message; (message = process.Receive()) is not IncomingResponse answer || answer.Source.Node != job.Target.Node;)
        {
            if (message is SendError error)
                throw new SendException(error);
        }
    }

    private void Download()
    {
        var ask = new Request(job.Target, Json.Serialize(new FileTransferRequest.Download(job with { IsRequestor = false })))
        {
            Metadata = AnswersChunks,
        };
        if (process.Call(ask, Patience).ReadJson<FileTransferResponse.Download>().Value is { IsOk: false } refusal)
            throw new IOException($"{job.Target.Node} says: {refusal.Error}");

        // Until it is whole, the file is in another drive, under this worker's name.
        var part = process.Vfs.CreateDrive(PartsDrive).File(process.Address.Process.Name);
        try
        {
            part.WriteAllBytes(default);
            process.SetTimer(Tick);
            var size = Next().ReadJson<Transfer.Size>().Value;
            for (ulong received = 0, reported = 0; received < size;)
            {
                var request = Next();
                var (chunk, bytes) = (request.ReadJson<Transfer.Chunk>().Value, request.Blob?.Bytes ?? default);
                if (bytes.IsEmpty || chunk.Offset != received || chunk.Length != (ulong)bytes.Length || chunk.Length > size - received)
                    throw new IOException($"{job.Target.Node} sent a chunk that does not fit at byte {received}.");
                part.AppendAllBytes(bytes);
                request.Respond("null");
                received += chunk.Length;
                if (received < size && received * 100 / size > reported)
                    Report(reported = received * 100 / size);
            }

            if ((ulong)part.GetLength() != size)
                throw new IOException("The app restarted during the download. Try again.");
            part.MoveTo(process.Vfs.CreateDrive(FilesDrive).File(job.Name));
            Report(100);
        }
        finally
        {
            part.Delete();
        }
    }

    /// <summary>
    /// The next request from the provider's node. Nothing tells a process of a broken connection, so a timer watches for silence.
    /// </summary>
    private IncomingRequest Next()
    {
        var since = process.Time.GetTimestamp();
        while (true)
        {
            var message = process.Receive();
            if (message is IncomingRequest request && request.Source.Node == job.Target.Node)
                return request;
            if (process.Time.GetElapsedTime(since) >= Patience)
                throw new IOException(
                    $"{job.Target.Node} has sent nothing for {Patience.TotalSeconds} s. Check the connection, and try again.");
            if (message is not IncomingRequest)
                process.SetTimer(Tick);
        }
    }

    private void Report(ulong percent) => process.Send(parent, new FileTransferRequest.Progress(new ProgressRequest(job.Name, percent)));
}
