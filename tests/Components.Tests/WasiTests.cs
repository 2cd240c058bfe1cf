using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging.Abstractions;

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
        await SleepingAsync(TimeSpan.FromSeconds(30));
        Test.Clock.Advance(TimeSpan.FromSeconds(30));

        Assert.That(await slept, Is.EqualTo("done"));
        Assert.That(await AskAsync(guest, "now"), Is.EqualTo("2000000030"));
    }

    [Test]
    public async Task The_nodes_clock_moves_a_preview_1_guests_time_and_ends_its_sleep()
    {
        var guest = Run(await Guests.Preview1Async(), "sleep");
        await SleepingAsync(TimeSpan.FromHours(1));
        Test.Clock.Advance(TimeSpan.FromHours(1));

        var seen = MemoryMarshal.Cast<byte, long>(await FinalStateAsync(guest)).ToArray();

        Assert.That(seen, Is.EqualTo(new[] { 0, 3_600_000_000_000, 2_000_003_600_000_000_000, 77 }));
    }

    [Test]
    public async Task A_preview_1_sleeper_is_killed()
    {
        var guest = Run(await Guests.Preview1Async(), "sleep");
        await SleepingAsync(TimeSpan.FromHours(1));
        Kill(guest);
    }

    [Test]
    public async Task The_report_is_the_last_5000_bytes_of_stderr_without_stdout_WIT_3() =>
        Assert.That(await FailureAsync(Run(await Guests.Preview1Async(), "complain")), Is.EqualTo(new string('x', 4990) + "last words"));

    [Test]
    public async Task Without_tmp_a_guest_has_no_folder_and_no_variables()
    {
        using var runtime = new WasmRuntime(Options.Wasm, Options.Limits, NullLogger.Instance, _ => null);
        var seen = await FinalStateAsync(Test.AddProcess("files", runtime.Load(await Guests.Preview1Async(), "files")));
        Assert.That((seen[0], seen.Length), Is.EqualTo((BadDescriptor, 6)));
    }
}
