namespace ProcessLib.Benchmarks;

/// <summary>The call of <c>call-wasm</c> to a process that is being recorded, over the same to one that is not.</summary>
internal sealed class RecordCost() : Ratio("record-cost")
{
    private const int Pairs = 7;

    public override async Task<double?> MeasureAsync()
    {
        // As in metering-cost, one pair of threads says little.
        List<double> ratios = [];
        while (ratios.Count < Pairs)
        {
            using var folder = new TempFolder();
            List<string> prints = [];
            var recording = new RecordingOptions { Folder = folder.Path, Packages = ["bench:test.os"], MaxRunBytes = 1 << 30 };
            await using var recorded =
                await Node.StartAsync(new NodeOptions { OnPrint = print => prints.Add(print.Text) }.WithRecording(recording));
            await using var bare = await Node.StartAsync();
            ratios.Add(await TimeOverAsync(recorded.CallsTo("recorded", Start(recorded)), bare.CallsTo("not recorded", Start(bare))));
            if (prints.Find(text => text.Contains("recorded", StringComparison.Ordinal)) is { } stop)
                throw new InvalidOperationException($"Not every call was recorded: {stop}");
        }

        return Timing.Median(ratios);
    }

    private Address Start(Node node) => node.StartPublic("echo", node.LoadComponent(Component("Echo")));
}
