using System.Diagnostics;
using System.Globalization;

namespace ProcessLib.Durability.Tests;

public sealed class DataKillTests : DataFixture
{
    internal const string Importing = "importing";

    [Test]
    public async Task A_node_that_is_killed_while_it_imports_and_deletes_boots_with_one_whole_set_of_data()
    {
        var kills = int.Parse(Environment.GetEnvironmentVariable("PROCESSLIB_KILLS") ?? "3", CultureInfo.InvariantCulture);
        await InstallWith("first");
        var first = await Export();
        await Node.AskAsync("write second");
        var (second, home, random) = (await Export(), Crash(), new Random(kills));
        for (var kill = 0; kill < kills; kill++)
        {
            using var child = Process.Start(
                new ProcessStartInfo("dotnet", [typeof(Writer).Assembly.Location, Importing, home, first, second])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                })!;
            try
            {
                Assert.That(await child.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromSeconds(100)), Is.EqualTo(Importing));
                await Task.Delay(random.Next(150));
                Assert.That(child.HasExited, Is.False);
            }
            finally
            {
                child.Kill();
                await child.WaitForExitAsync();
            }

            await using var node = await Node.StartAsync(Customer.OptionsFor(home));
            Assert.That(await node.AskAsync("read"), Is.AnyOf(Customer.Holding("first"), Customer.Holding("second"), Customer.Nothing));
        }
    }

    /// <summary>What the child does until it is killed.</summary>
    internal static async Task ImportForeverAsync(string home, string[] files)
    {
        await using var node = await Node.StartAsync(Customer.OptionsFor(home));
        while (true)
        {
            foreach (var file in files)
                await node.ImportDataAsync(Id, file);
            await node.DeleteDataAsync(Id);
            Console.WriteLine(Importing);
        }
    }
}
