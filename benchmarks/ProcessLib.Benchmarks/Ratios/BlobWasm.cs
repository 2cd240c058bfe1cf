using TypedEcho;

namespace ProcessLib.Benchmarks;

/// <summary>A 1 MiB blob to a C# component and back, over one copy of it into an array that exists already.</summary>
internal abstract class BlobWasm(string name, string process, string component, byte change) : Ratio(name)
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var (data, copy) = (Payload.Of(1 << 20), new byte[1 << 20]);
        byte[] expected = [.. data[..^1], (byte)(data[^1] ^ change)];
        var target = node.StartPublic(process, node.LoadComponent(Component(component)));
        var request = new Request(target, Payload.Small) { Blob = new Blob(data), Timeout = Payload.Timeout };
        var roundTrips = new Side("component", async count =>
        {
            IncomingResponse? reply = null;
            for (var i = 0; i < count; i++)
                reply = await node.CallAsync(request);

            // Comparing costs as much as the baseline, so only a round's last reply is compared.
            if (reply?.Blob?.Bytes.Span.SequenceEqual(expected) != true)
                throw new InvalidOperationException("The blob did not come back whole.");
        });
        var copies = new Side("array copy", count =>
        {
            for (var i = 0; i < count; i++)
                data.CopyTo(copy, 0);
            return Task.CompletedTask;
        });
        return await TimeOverAsync(roundTrips, copies);
    }

    internal sealed class Echoed() : BlobWasm("blob-wasm", "echo", "Echo", change: 0);

    /// <summary>The host's worst case: it compares all of the blob with the one that it gave, and then has to copy it.</summary>
    internal sealed class Changed() : BlobWasm("blob-wasm-changed", Roles.Changer, "TypedEcho", change: 0xFF);
}
