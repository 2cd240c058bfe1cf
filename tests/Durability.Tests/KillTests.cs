using System.Diagnostics;
using System.Globalization;

namespace ProcessLib.Durability.Tests;

public sealed class KillTests
{
    private const string CountVariable = "PROCESSLIB_KILLS";

    [Test]
    public async Task Every_acknowledged_write_is_whole_after_a_kill()
    {
        var kills = int.Parse(Environment.GetEnvironmentVariable(CountVariable) ?? "8", CultureInfo.InvariantCulture);
        var random = new Random(kills);
        using var home = new TempFolder();
        await using (var node = await Node.StartAsync(Store.OptionsFor(home.Path)))
            await GuestStore.InstallAsync(node);

        var versions = Store.All.ToDictionary(store => store, _ => 0);
        var unacknowledged = Store.All.ToDictionary(store => store, _ => 0);
        var installsCutShort = 0;
        for (var kill = 1; kill <= kills; kill++)
        {
            await RunAndKillAsync(home.Path, versions, random, duringBoot: kill % 8 == 0);
            installsCutShort +=
                Directory.Exists(home.PathOf("installing")) && Directory.EnumerateFileSystemEntries(home.PathOf("installing")).Any()
                    ? 1
                    : 0;

            // The write that was under way may have happened, but only as a whole.
            foreach (var (store, found) in await Homes.ReadAfterBootAsync(home.Path))
            {
                var version = versions[store];
                Assert.That(
                    found,
                    Is.AnyOf(store.Describe(version), store.Describe(version + 1)),
                    $"{store} after kill {kill}, with {version} acknowledged");
                if (found != store.Describe(version))
                    (versions[store], unacknowledged[store]) = (version + 1, unacknowledged[store] + 1);
            }
        }

        await TestContext.Out.WriteLineAsync($"{kills} kills, of which {installsCutShort} left a package half unpacked.");
        foreach (var store in Store.All)
            await TestContext.Out.WriteLineAsync(
                $"{store}: {versions[store]} writes, {unacknowledged[store]} of them found without an acknowledgement.");
        Assert.That(versions.Values, Is.All.Positive);
    }

    /// <summary>Runs <see cref="Writer"/> for a while, kills it, and notes the last version of each store that it acknowledged.</summary>
    private static async Task RunAndKillAsync(string home, Dictionary<Store, int> versions, Random random, bool duringBoot)
    {
        var start = new ProcessStartInfo(
            "dotnet",
            [typeof(Writer).Assembly.Location, home, $"{random.Next(4) == 0}", .. Store.All.Select(store => $"{versions[store]}")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var writer = Process.Start(start)!;
        var errors = writer.StandardError.ReadToEndAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(100));

        // A store's first write is slow with compiling, so the moment is counted from when every store has made it.
        var goals = Store.All.ToDictionary(store => store, store => versions[store] + 1);
        var delay = random.Next(duringBoot ? 300 : 40);
        var ready = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var reading = Task.Run(async () =>
        {
            while (await writer.StandardOutput.ReadLineAsync() is { } line)
            {
                if (line != Writer.Booting && line.Split(' ') is [var name, var version])
                    versions[Store.All.Single(store => store.Name == name)] = int.Parse(version, CultureInfo.InvariantCulture);
                if (duringBoot || goals.All(goal => versions[goal.Key] >= goal.Value))
                    ready.TrySetResult();
            }
        });

        bool endedByItself;
        try
        {
            await Task.WhenAny(ready.Task, reading).WaitAsync(patience.Token);
            await Task.Delay(delay);
        }
        finally
        {
            endedByItself = writer.HasExited || reading.IsCompleted;
            writer.Kill();
            await writer.WaitForExitAsync();
        }

        await reading;
        Assert.That((endedByItself, await errors), Is.EqualTo((false, "")));
    }
}
