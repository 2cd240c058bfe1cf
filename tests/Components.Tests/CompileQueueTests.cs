using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

public class CompileQueueTests() : PathFixture(WasmLinking.Automatic)
{
    private static readonly PackageId Tenant = new("tenant", "test.os");

    [Test]
    public async Task A_package_that_has_used_its_time_spawns_only_what_is_loaded_until_it_has_earned_more()
    {
        await Node.SetBudgetAsync(Tenant, new() { MaxCompileTimePerHour = TimeSpan.FromMicroseconds(1) });
        var parent = Test.AddProbe($"parent:{Tenant}");
        await parent.RunAsync(process =>
        {
            var drive = process.Vfs.PackageDrive;
            drive.Create();
            foreach (var i in new[] { 1, 2 })
                drive.File($"{i}.wasm").WriteAllBytes(Wat.Process($"(drop (i32.const {i}))"));
        });
        Task<ProcessId?> Spawn(int i) => parent.RunAsync(process => process.Standard.Spawn(new($"/{Tenant}/pkg/{i}.wasm"), out _));

        Assert.That(await Spawn(1), Is.Not.Null);
        Assert.That(Node.GetStatus()[Tenant].CompileTime, Is.GreaterThan(TimeSpan.Zero));
        Assert.That(await Spawn(2), Is.Null);
        await Test.WaitForPrintAsync("has used up its Budget.MaxCompileTimePerHour");
        Assert.That(await Spawn(1), Is.Not.Null);

        await Test.AdvanceAsync(TimeSpan.FromDays(30));
        Assert.That(await Spawn(2), Is.Not.Null);
    }

    [Test]
    public async Task A_long_compile_holds_up_only_its_own_package_and_its_process_can_be_killed()
    {
        var queue = new CompileQueue(slots: 2);
        var (begun, finish, secondBegan) = (new TaskCompletionSource(), new TaskCompletionSource(), new TaskCompletionSource());
        string Compile(Action work) => queue.Run<string>("it", () => null, () => () =>
        {
            work();
            return "compiled";
        });
        var slow = Test.AddProcess($"slow:{Tenant}", process => process.Print(Compile(() =>
        {
            begun.SetResult();
            finish.Task.Wait();
        })));
        await begun.Task.WaitAsync(Minute);
        Test.AddProcess($"next:{Tenant}", process => process.Print("next " + Compile(secondBegan.SetResult)));

        Assert.That(await Test.AddProbe("other").RunAsync(_ => Compile(() => { })), Is.EqualTo("compiled"));
        Assert.That(Compile(() => { }), Is.EqualTo("compiled"));
        Kill(slow);
        Assert.That(secondBegan.Task.IsCompleted, Is.False);

        finish.SetResult();
        await Test.WaitForPrintAsync("next compiled");
    }
}
