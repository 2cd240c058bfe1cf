using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Sends zips to other nodes. Each has a process of its own, because sending to a slow node makes the sender wait.</summary>
internal sealed class Uploads(Node node)
{
    private const int MostAtOnce = 8;
    private const int MostForOneNode = 2;
    private const int ChunkBytes = 262_144;

    private readonly Dictionary<ProcessId, string> _receivers = [];

    /// <summary>False if as many are under way as may be.</summary>
    public bool TryStart(PackageId package, string hash, Address worker)
    {
        var running = node.GetProcesses();
        var ids = Enumerable.Range(1, MostAtOnce).Select(number => new ProcessId($"upload-{number}", StorePackage.Id)).ToList();
        if (ids.Count(id => running.ContainsKey(id) && _receivers.GetValueOrDefault(id) == worker.Node) >= MostForOneNode
            || ids.Find(id => !running.ContainsKey(id)) is not { } free)
        {
            return false;
        }

        try
        {
            node.StartProcess(new(free, ProcessProgram.InProcess(process => Send(process, package, hash, worker)))
            {
                Capabilities =
                [
                    Capability.Network(node.Name),
                    Capability.Messaging(SystemProcesses.Vfs.At(node.Name)),
                    VfsCapabilities.Read(node.Name, $"/{StorePackage.Id}/{Downloads.Drive}"),
                ],
            });
        }
        catch (InvalidOperationException)
        {
            // The node has no room for another process.
            return false;
        }

        _receivers[free] = worker.Node;
        return true;
    }

    private static void Send(ProcessContext process, PackageId package, string hash, Address worker)
    {
        using var zip = process.Vfs.File(Downloads.PathOf(package, hash)).OpenRead();
        var size = zip.Length;
        process.Send<DownloadRequest>(worker, new DownloadRequest.Size(package, (ulong)size));
        for (var offset = 0L; offset < size; offset += ChunkBytes)
        {
            var bytes = new byte[Math.Min(ChunkBytes, size - offset)];
            zip.ReadExactly(bytes);
            var chunk = Json.Serialize<DownloadRequest>(new DownloadRequest.Chunk(package, hash, (ulong)offset, (ulong)bytes.Length));
            process.Send(new Request(worker, chunk) { Blob = new(bytes) });
        }
    }
}
