namespace ProcessLib.Benchmarks;

/// <summary>A 1 MiB blob to the C# echo component and back, over one copy of it into an array that exists already.</summary>
internal sealed class BlobWasm() : Ratio("blob-wasm")
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var (data, copy) = (Payload.Of(1 << 20), new byte[1 << 20]);
        var echo = node.StartPublic("echo", node.LoadComponent(Component("Echo")));
        var request = new Request(echo, Payload.Small) { Blob = new Blob(data), Timeout = Payload.Timeout };
        var roundTrips = new Side("component", async count =>
        {
            IncomingResponse? reply = null;
            for (var i = 0; i < count; i++)
                reply = await node.CallAsync(request);

            // Comparing costs as much as the baseline, so only a round's last reply is compared.
            if (reply?.Blob?.Bytes.Span.SequenceEqual(data) != true)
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
}
