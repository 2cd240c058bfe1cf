using System.Runtime.InteropServices;

namespace Components.Tests;

/// <summary>What WASI offers. The preview 1 guest goes through its adapter on the general path, and past it on the direct one.</summary>
[TestFixture(WasmLinking.Direct)]
[TestFixture(WasmLinking.General)]
public class WasiTests(WasmLinking path) : PathFixture(path)
{
    private const byte BadDescriptor = 8;

    [Test]
    public async Task The_nodes_clock_moves_a_CSharp_guests_time_and_ends_its_sleep()
    {
        var guest = Run(Guests.Workbench);
        Assert.That(await AskAsync(guest, "now"), Is.EqualTo("2000000000"));

        var slept = AskAsync(guest, "sleep 30");
        await Test.AdvanceAsync(TimeSpan.FromSeconds(30));

        Assert.That(await slept, Is.EqualTo("done"));
        Assert.That(await AskAsync(guest, "now"), Is.EqualTo("2000000030"));
    }

    [Test]
    public async Task The_nodes_clock_moves_a_preview_1_guests_time_and_ends_its_sleep()
    {
        var guest = Run(await Guests.Preview1Async(), "sleep");
        await Test.AdvanceAsync(TimeSpan.FromHours(1));

        var seen = MemoryMarshal.Cast<byte, long>(await FinalStateAsync(guest)).ToArray();

        Assert.That(seen, Is.EqualTo(new[] { 0, 3_600_000_000_000, 2_000_003_600_000_000_000, 77 }));
    }

    [Test]
    public async Task A_guests_random_values_and_its_childs_name_all_come_from_the_nodes_source()
    {
        var (first, again, other) = (await DrawAsync(1), await DrawAsync(1), await DrawAsync(2));

        Assert.That(again, Is.EqualTo(first));
        Assert.That(other.Intersect(first), Is.Empty);

        async Task<string[]> DrawAsync(int seed)
        {
            // .NET mixes the time into the seed of Random, so the clock must be the same too.
            await Reboot(Options with { Randomness = new Seeded(seed), ProgramLoader = (_, _) => ProcessProgram.InProcess(_ => { }) });
            await Test.WaitUntilIdleAsync();
            var drawn = Convert.ToHexString(await FinalStateAsync(Run(await Guests.Preview1Async(), "draw")));
            var managed = await AskAsync(Run(Guests.Workbench), "random");
            var child = await Test.AddProbe("parent").RunAsync(process =>
            {
                process.Vfs.CreateDrive("code").File("child.wasm").WriteAllText("");
                return process.Spawn(new SpawnOptions($"/{process.Address.Package}/code/child.wasm"));
            });
            return [drawn, .. managed.Split(' '), child.Process.Name];
        }
    }

    [Test]
    public async Task A_preview_1_sleeper_is_killed()
    {
        var guest = Run(await Guests.Preview1Async(), "sleep");
        await Test.WaitUntilIdleAsync();
        Kill(guest);
    }

    [Test]
    public async Task The_report_is_the_last_5000_bytes_of_stderr_without_stdout_WIT_3() =>
        Assert.That(await FailureAsync(Run(await Guests.Preview1Async(), "complain")), Is.EqualTo(new string('x', 4990) + "last words"));

    [Test]
    public async Task Without_tmp_a_guest_has_no_folder_and_no_variables()
    {
        using var runtime = new ComponentLoader(Options.Wasm, Options.Limits);
        var seen = await FinalStateAsync(Test.AddProcess("files", runtime.Load(await Guests.Preview1Async(), "files")));
        Assert.That((seen[0], seen.Length), Is.EqualTo((BadDescriptor, 6)));
    }

    private sealed class Seeded(int seed) : Randomness
    {
        private readonly Random _random = new(seed);

        public override void Fill(Span<byte> bytes)
        {
            lock (_random)
                _random.NextBytes(bytes);
        }
    }
}
