using System.Globalization;

namespace ProcessLib.Benchmarks;

/// <summary>
/// Runs components by the thousand on one node, among crashes, upgrades and sockets, while a second node stops and starts. It fails if
/// what the program holds is still growing in the second half.
/// </summary>
internal static class Soak
{
    // A node keeps the last 16 programs that it loaded, so its memory rightly grows until then.
    private const int WarmUpgrades = 17;

    public static async Task<bool> RunAsync(int runs)
    {
        var rounds = Math.Clamp(runs / 2000 * 4, 8, 40);
        using var folder = new TempFolder();
        await using var steady = await SoakNode.StartAsync(folder.PathOf("steady"));
        for (var i = 0; i < WarmUpgrades; i++)
            await steady.UpgradeAsync();

        List<Holdings> samples = [];
        Console.Error.WriteLine($"{"runs",8}{string.Concat(Holdings.Measures.Select(measure => $"{measure.Name,14}"))}");
        for (var round = 1; round <= rounds; round++)
        {
            await ExerciseAsync(steady, runs / rounds);
            await using (var restarted = await SoakNode.StartAsync(folder.PathOf("restarted")))
                await ExerciseAsync(restarted, 20);
            samples.Add(Holdings.Now(folder.PathOf("")));
            Console.Error.WriteLine(
                $"{round * (runs / rounds),8}{string.Concat(Holdings.Measures.Select(measure => $"{measure.Of(samples[^1]),14}"))}");
        }

        var isFlat = true;
        foreach (var (name, of, slack) in Holdings.Measures)
        {
            // The least of a quarter leaves out what merely had not been freed yet.
            var (early, late) = (samples[(rounds / 4)..(rounds / 2)].Min(of), samples[^(rounds / 4)..].Min(of));
            isFlat &= late - early <= slack;
            Console.WriteLine(string.Create(
                CultureInfo.InvariantCulture, $"soak-{name} {early} {late} {(late - early <= slack ? "flat" : $"GROWS by over {slack}")}"));
        }

        return isFlat;
    }

    private static async Task ExerciseAsync(SoakNode node, int runs)
    {
        await node.UpgradeAsync();
        await node.RunChildrenAsync(runs);
        await node.UseSocketsAsync(20);
        await node.CrashAsync(10);
    }
}
