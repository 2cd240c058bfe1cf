using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>The seconds of <c>pkit build --compile</c> after a change to one line. The package is the fibonacci template's app.</summary>
internal sealed class Rebuild() : Ratio("rebuild-compiled")
{
    private const int Rounds = 3;

    public override async Task<double?> MeasureAsync()
    {
        using var demo = await DemoPackage.CreateAsync(hasOwnCache: true);
        async Task<double> BuildAsync(string addend)
        {
            await demo.AddToAnswerAsync(addend);
            var clock = Stopwatch.StartNew();
            await demo.RunAsync(DemoPackage.Pkit, "build", "demo", "--compile", "--include", "demo");
            return clock.Elapsed.TotalSeconds;
        }

        var first = await BuildAsync("0");
        List<double> edits = [];
        for (var round = 1; round <= Rounds; round++)
            edits.Add(await BuildAsync($"{round}"));

        // Trimming then keeps more of the framework.
        var larger = await BuildAsync("(ulong)new SortedSet<double> { Math.Cbrt(request.Value) }.Sum()");
        Note($"with nothing cached or downloaded {first:N0} s; after a line that uses new types {larger:N0} s");
        return Timing.Median(edits);
    }
}
