using System.Globalization;

namespace ProcessLib.Durability.Tests;

/// <summary>The program that <see cref="KillTests"/> kills. It writes to every store at once, and prints each acknowledgement.</summary>
internal static class Writer
{
    public const string Booting = "booting";

    /// <param name="args">The home, whether to flush to the disk, and then the version that each store has.</param>
    public static async Task Main(string[] args)
    {
        // Its stdin ends with the test, so it is never left running.
        new Thread(() => Environment.Exit(Console.In.ReadToEnd().Length + 1)) { IsBackground = true }.Start();

        if (args is [DataKillTests.Importing, var home, .. var files])
            await DataKillTests.ImportForeverAsync(home, files);
        Console.WriteLine(Booting);
        await using var node = await Node.StartAsync(Store.OptionsFor(args[0]) with { FlushToDisk = bool.Parse(args[1]) });
        await await Task.WhenAny(
            Store.All.Select((store, i) => Task.Run(() => WriteAsync(node, store, int.Parse(args[2 + i], CultureInfo.InvariantCulture)))));
    }

    private static async Task WriteAsync(Node node, Store store, int version)
    {
        while (true)
        {
            if (await store.WriteAsync(node, ++version) is { } error)
                throw new IOException($"Writing version {version} of {store} failed: {error}");
            Console.WriteLine($"{store} {version}");
        }
    }
}
