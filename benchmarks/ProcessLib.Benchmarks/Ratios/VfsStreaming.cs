namespace ProcessLib.Benchmarks;

/// <summary>
/// A C# component writes 256 MiB in pieces of 1 MiB, reads it back and deletes it, over a <see cref="FileStream"/> doing the same.
/// </summary>
internal sealed class VfsStreaming() : Ratio("vfs-stream")
{
    private const int Pieces = 256;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var guest = node.StartPublic("files", node.LoadComponent(Component("StorageChecks")));
        node.Grant(guest.Process, Capability.Messaging(SystemProcesses.Vfs.At(node.Name)));
        var request = new Request(guest, "stream") { Timeout = TimeSpan.FromMinutes(5) };
        var (path, piece) = (Path.Join(node.Home, "stream"), new byte[1 << 20]);
        return await TimeOverAsync(
            Side.Of("component", async () => Check((await node.CallAsync(request)).Text)),
            Side.Of("FileStream", () => Task.Run(() => Check(Stream(path, piece)))));
    }

    private static void Check(string right)
    {
        if (right != $"{Pieces}")
            throw new InvalidOperationException($"Of {Pieces} pieces, {right} came back right.");
    }

    private static string Stream(string path, byte[] piece)
    {
        var right = 0;
        using (var stream = File.Create(path))
        {
            for (var i = 0; i < Pieces; i++)
            {
                piece[0] = piece[^1] = (byte)i;
                stream.Write(piece);
            }

            stream.Position = 0;
            for (var i = 0; i < Pieces; i++)
            {
                stream.ReadExactly(piece);
                right += piece[0] == i && piece[^1] == i ? 1 : 0;
            }
        }

        File.Delete(path);
        return $"{right}";
    }
}
