using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>An instance that was made ahead behaves as any other.</summary>
public sealed class StandbyTests() : PathFixture(WasmLinking.Direct)
{
    [Test]
    public async Task It_starts_with_the_programs_own_memory()
    {
        // Changes a byte of its data and a byte that starts as zero, and keeps them as its state.
        var wasm = Wat.Process("""
            (i32.store8 (i32.const 0x10) (i32.add (i32.load8_u (i32.const 0x10)) (i32.const 1)))
            (i32.store8 (i32.const 0x9000) (i32.add (i32.load8_u (i32.const 0x9000)) (i32.const 1)))
            (i32.store8 (i32.const 0x11) (i32.load8_u (i32.const 0x9000)))
            (call $set-state (i32.const 0x10) (i32.const 3))
            """);

        for (var run = 0; run < 4; run++)
        {
            if (run >= 2)
                AwaitStandby(wasm);
            Assert.That(await FinalStateAsync(Run(wasm, $"guest-{run}")), Is.EqualTo("g\u0001k"u8.ToArray()));
        }
    }

    [Test]
    public async Task So_does_one_whose_pages_are_touched_beside_a_running_instance()
    {
        // Counts in its data, and then writes past the memory that it starts with.
        var wasm = Wat.Process("""
            (i32.store8 (i32.const 0x10) (i32.add (i32.load8_u (i32.const 0x10)) (i32.const 1)))
            (i32.store (i32.shl (memory.grow (i32.const 1)) (i32.const 16)) (i32.const 1))
            (call $receive (i32.const 2000))
            (call $send-response (i32.const 0) (i32.const 0x10) (i32.const 3) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0)
              (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0))
            (call $receive (i32.const 2000))
            """);

        for (var run = 0; run < 3; run++)
            Assert.That(await AskAsync(Run(wasm, $"guest-{run}"), ""), Is.EqualTo("gak"));
    }

    [Test]
    public async Task It_can_be_killed_while_it_spins()
    {
        var wasm = Wat.Process(Wat.Announce + "(loop $again (br $again))");
        using var announced = new SemaphoreSlim(0);
        Node.Printed += print => _ = print.Text == "test.os" ? announced.Release() : 0;

        for (var run = 0; run < 3; run++)
        {
            if (run == 2)
                AwaitStandby(wasm);
            var guest = Run(wasm, $"guest-{run}");
            Assert.That(await announced.WaitAsync(Minute));
            Assert.That(ProgramOf(wasm).HasStandby, Is.False);
            Kill(guest);
        }
    }

    [Test]
    public async Task A_CSharp_component_gets_its_own_address()
    {
        for (var run = 0; run < 3; run++)
        {
            if (run == 2)
                AwaitStandby(Guests.Workbench);
            var guest = Run(Guests.Workbench, $"guest-{run}");
            Assert.That(await AskAsync(guest, "our"), Is.EqualTo(guest.ToString()));
            Kill(guest);
        }
    }

    [Test]
    public void A_start_function_never_runs_ahead()
    {
        var wasm = Wat.Assemble(
            Wat.ProcessText("").Replace("(func $init ", "(start $start) (func $start) (func $init ", StringComparison.Ordinal));

        Assert.That(ProgramOf(wasm).CanInstantiateAhead, Is.False);
        Assert.That(ProgramOf(Wat.Process("")).CanInstantiateAhead);
    }

    private DirectProgram ProgramOf(byte[] wasm) => (DirectProgram)Node.LoadComponent(wasm, "guest");

    private void AwaitStandby(byte[] wasm)
    {
        var program = ProgramOf(wasm);
        Assert.That(SpinWait.SpinUntil(() => program.HasStandby, Minute), "No instance was made ahead.");
    }
}
