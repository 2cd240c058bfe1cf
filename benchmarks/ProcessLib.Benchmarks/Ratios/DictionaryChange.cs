namespace ProcessLib.Benchmarks;

/// <summary>
/// A request to a component that reads and changes a random item of a stored dictionary of 100,000, over the same with 100.
/// </summary>
internal sealed class DictionaryChange() : Ratio("dictionary-change")
{
    private const int Batch = 5000;

    // Waiting for the disk costs both sides the same, and could hide a difference.
    public override async Task<double?> MeasureAsync() => Math.Max(await MeasureAsync(flushes: true), await MeasureAsync(flushes: false));

    private async Task<Side> ShelfAsync(Node node, int books)
    {
        var shelf = Address.Parse("our@shelf:benchmarks:test.os");
        node.StartProcess(new ProcessDefinition(shelf.Process, node.LoadComponent(Component("StorageChecks")))
        {
            IsPublic = true,
            Capabilities = [Capability.Messaging(SystemProcesses.Sqlite.At(node.Name))],
        });
        Task<IncomingResponse> Ask(string body) => node.CallAsync(new Request(shelf, body) { Timeout = Payload.Timeout });
        for (var first = 0; first < books; first += Batch)
            await Ask($$"""{"Fill":[{{first}},{{Math.Min(Batch, books)}}]}""");

        var (random, loans) = (new Random(1), new int[books]);
        return Side.Of($"{books:N0} items", async () =>
        {
            var id = random.Next(books);
            if ((await Ask($$"""{"Lend":{{id}}}""")).Text != $"{++loans[id]}")
                throw new InvalidOperationException($"Book {id} has lost count of its loans.");
        });
    }

    private async Task<double> MeasureAsync(bool flushes)
    {
        // A node for each, so that they share no database.
        await using var large = await Node.StartAsync(new() { FlushToDisk = flushes });
        await using var small = await Node.StartAsync(new() { FlushToDisk = flushes });
        Note(flushes ? "flushing to disk" : "not flushing");
        return await TimeOverAsync(await ShelfAsync(large, 100_000), await ShelfAsync(small, 100));
    }
}
