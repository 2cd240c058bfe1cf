namespace ProcessLib.Tests;

/// <summary>
/// Two clients count to a server, while any of the three, or the broker, may crash. Nobody may see a gap or wait for ever, and afterwards
/// all must work again.
/// </summary>
internal static class ChannelScenario
{
    private static readonly TimeSpan LongerThanAnyFault = TimeSpan.FromMinutes(20);

    public static async Task RunAsync(Simulation simulation)
    {
        var node = (await simulation.StartAsync(1, "sink source-1 source-2"))[0];
        string[] sources = [Guest.IdOf("source-1"), Guest.IdOf("source-2")];
        await Task.WhenAll(sources.Select(async source =>
        {
            for (var count = 0; count < 2; count++)
            {
                await simulation.PauseAsync();
                try
                {
                    await node.CallAsync<CountTo, int>(source, Choose(), LongerThanAnyFault);
                }
                catch (SendException e)
                {
                    Check.That(e.Reason != SendErrorReason.TimedOut, $"{source} waited for ever.");
                }
            }
        }));
        await simulation.SettleAsync(TimeSpan.FromMinutes(5));

        foreach (var source in sources)
        {
            var asked = Choose();
            Check.Equal(
                "the numbers that came back",
                [asked.Count],
                [await node.CallAsync<CountTo, int>(source, asked, LongerThanAnyFault)]);
        }

        Check.Equal("the gaps", [], simulation.Trace.Where(line => line.Contains(Streams.Gap, StringComparison.Ordinal)));

        // Now and then there are more than a channel holds.
        CountTo Choose() => new(
            simulation.Random.Next(1, simulation.Random.Next(6) == 0 ? 150 : 8),
            simulation.Random.Next(2) == 0 ? null : simulation.Random.Next(70));
    }
}
