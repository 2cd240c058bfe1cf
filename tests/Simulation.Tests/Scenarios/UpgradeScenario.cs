namespace ProcessLib.Tests;

/// <summary>
/// An app is upgraded, and given a broken version on trial, while its own node, another node and a page call it. Nothing that it answered
/// may be lost. If no fault strikes, no caller may notice.
/// </summary>
internal static class UpgradeScenario
{
    private static readonly TimeSpan Wait = TimeSpan.FromSeconds(60);

    public static async Task RunAsync(Simulation simulation)
    {
        if (simulation.Random.Next(4) == 0)
            simulation.Faults = Faults.None;
        var (alice, bob) = (await simulation.StartNodeAsync("alice.os"), await simulation.StartNodeAsync("bob.os"));
        await alice.InstallAsync(Guest.PackageOf("ledger"));
        var (app, page, version) = ($"alice.os@{Guest.IdOf("ledger")}", alice.CreateHttpClient(Guest.IdOf("ledger")), 1);
        var failures = 0;
        Task<List<int>>[] callers = [CallAsync(alice, 100), CallAsync(bob, 200)];
        await Task.WhenAll([.. callers, UpgradeAsync(), VisitAsync()]);
        Check.That(failures == 0 || simulation.Faults != Faults.None, $"{failures} calls failed, with no fault.");
        await simulation.SettleAsync();

        var entries = await alice.CallAsync<LedgerRequest, Entries>(app, new LedgerRequest.Read());
        Check.Equal("the version", [version], [entries.Version]);
        foreach (var answered in await Task.WhenAll(callers))
        {
            Check.Kept("the state", entries.InState, answered);
            Check.Kept("the database", entries.InDatabase, answered);
        }

        async Task<List<int>> CallAsync(SimulatedNode caller, int first)
        {
            List<int> answered = [];
            for (var number = first; number < first + 5; number++)
            {
                await PauseAsync();
                var add = new LedgerRequest.Add(number, simulation.Random.Next(3) * 200);
                if (await simulation.TryAsync(() => caller.CallAsync<LedgerRequest, bool>(app, add, Wait)))
                    answered.Add(number);
                else
                    failures++;
            }

            return answered;
        }

        async Task VisitAsync()
        {
            for (var visit = 0; visit < 4; visit++)
            {
                await PauseAsync();
                var shown = "";
                var isServed = await simulation.TryAsync(async () => shown = await page.GetStringAsync("/version"));
                failures += isServed ? 0 : 1;
                Check.That(shown is "" or "1" or "2", $"A page was served by version {shown}.");
            }
        }

        async Task UpgradeAsync()
        {
            foreach (var next in simulation.Random.Next(2) == 0 ? new byte[] { 2, Ledger.Broken } : [Ledger.Broken, 2])
            {
                await PauseAsync();

                // A trial must outlast the stalls, or the broken version could pass it before it has run.
                var trial = next == Ledger.Broken ? TimeSpan.FromMinutes(10)
                    : simulation.Random.Next(2) == 0 ? TimeSpan.FromSeconds(1)
                    : default(TimeSpan?);
                try
                {
                    await alice.InstallAsync(Guest.PackageOf("ledger", next), new() { TrialTime = trial });
                    version = next;
                }
                catch (PackageException)
                {
                    Check.That(next == Ledger.Broken || simulation.Faults != Faults.None, "A good version was rolled back, with no fault.");
                }
            }

            Check.That(version != Ledger.Broken, "The broken version passed its trial.");
        }

        Task PauseAsync() => simulation.DelayAsync(TimeSpan.FromMilliseconds(simulation.Random.Next(1 << simulation.Random.Next(11))));
    }
}
