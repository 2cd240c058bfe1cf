using System.Text;

namespace ProcessLib.Databases.Tests;

/// <summary>A component's state near its memory limit.</summary>
public sealed class LargeStateTests : NodeFixture
{
    private static readonly ProcessId Id = ProcessId.Parse("notes:probes:test.os");

    [TestCase(33_000, 1000, false)]
    [TestCase(60_000, 1000, true)]
    [TestCase(1, 30_000_000, false)]
    public async Task A_large_state_that_is_stored_already_loads_and_can_be_undone_and_shrunk(int count, int length, bool areAlike)
    {
        var notes = Enumerable.Range(0, count).Select(i => $"\"{$"{(areAlike ? 0 : i)}".PadRight(length, 'n')}\"");
        var json = $$"""{"notes":["first",{{string.Join(',', notes)}}]}""";
        await Test.AddProbe("notes").RunAsync(process => process.SetStateBytes(Encoding.UTF8.GetBytes(json)));

        Assert.That(await RestartAndCountAsync(), Is.EqualTo(count + 1));
        Assert.That(await TryAsync("\"Spoil\""), Is.Null);
        Assert.That(await TryAsync("""{"Remove":1}"""), Is.EqualTo(count), Prints);
        Assert.That(await RestartAndCountAsync(), Is.EqualTo(count));
    }

    [Test]
    public async Task Thirty_thousand_notes_are_stored_and_load()
    {
        await RestartAndCountAsync();
        for (var count = 5000; count <= 30_000; count += 5000)
            Assert.That(await TryAsync("""{"Add":[5000,1000,false]}"""), Is.EqualTo(count), Prints);

        Assert.That(await RestartAndCountAsync(), Is.EqualTo(30_000));
    }

    [TestCase(1000, 1000, false)]
    [TestCase(1000, 1000, true)]
    [TestCase(1, 1_000_000, false)]
    [TestCase(100_000, 1, true)]
    public async Task A_state_grows_only_as_far_as_it_can_load(int count, int length, bool areShared)
    {
        await Reboot(new() { Limits = new() { MaxMemoryBytes = 64 << 20 } });
        var stored = await RestartAndCountAsync();

        while (await TryAsync($$"""{"Add":[{{count}},{{length}},{{(areShared ? "true" : "false")}}]}""") is { } grown)
            stored = grown;

        TestContext.Out.WriteLine($"Stored {stored} notes.");
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contains("MaxMemoryBytes"));
        Assert.That(stored, Is.AtLeast(3 * count));
        Assert.That(await TryAsync("\"Count\""), Is.EqualTo(stored), Prints);
        Assert.That(await RestartAndCountAsync(), Is.EqualTo(stored));
        Assert.That(await TryAsync("""{"Remove":1}"""), Is.EqualTo(stored - 1));
    }

    private string Prints() => string.Join('\n', Test.Prints.Select(print => print.Text));

    private async Task<int> RestartAndCountAsync()
    {
        Node.Kill(Id);
        Test.AddProcess("notes", Node.LoadComponent(Path.Join(AppContext.BaseDirectory, "StorageChecks.wasm")));
        return await TryAsync("\"Count\"") ?? throw new AssertionException(Prints());
    }

    /// <summary>Gives the count of notes, or null if the handler or the process failed.</summary>
    private async Task<int?> TryAsync(string body)
    {
        try
        {
            return (await Node.CallAsync(Ask(Id.At(Node.Name), body, seconds: 600))).ReadJson<int>();
        }
        catch (SendException e) when (e.Reason is SendErrorReason.Failed or SendErrorReason.Ended)
        {
            // What it printed is then in.
            await Test.WaitUntilIdleAsync();
            return null;
        }
    }
}
