using Microsoft.Extensions.Time.Testing;
using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>Gives each test a real node that is held to one path.</summary>
public abstract class PathFixture(WasmLinking path) : NodeFixture
{
    protected static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    protected WasmLinking WasmLinking => path;

    protected override NodeOptions Options => new() { Wasm = new WasmOptions { Linking = path } };

    protected override FakeTimeProvider NewClock() => new(DateTimeOffset.FromUnixTimeSeconds(2_000_000_000));

    protected Address Run(byte[] wasm, string name = "guest")
    {
        var program = Node.LoadComponent(wasm, name);
        if (path != WasmLinking.Automatic)
            Assert.That(((WasmProgram)program).Path, Is.EqualTo(path));
        return Test.AddProcess(name, program);
    }

    protected async Task<string> AskAsync(Address process, string command) => (await Test.CallAsync(process, command)).Text;

    /// <summary>Waits for a process to fail, and gives its report.</summary>
    protected async Task<string> FailureAsync(Address process)
    {
        var exit = await Test.WaitForExitAsync(process.Process);
        Assert.That(exit.Reason, Is.EqualTo(ProcessExitReason.Failed));
        return exit.Error!;
    }

    /// <summary>Waits for a process to return, and gives the state that it left, or no bytes.</summary>
    protected async Task<byte[]> FinalStateAsync(Address process)
    {
        Assert.That(
            await Test.WaitForExitAsync(process.Process), Is.EqualTo(new ProcessExit(process.Process, ProcessExitReason.Returned, null)));
        return Node.Kernel.States.Get(process.Process) ?? [];
    }

    /// <summary>Kills a process, and checks that its thread does end.</summary>
    protected void Kill(Address process)
    {
        var thread = ((ProcessInstance)Node.Kernel.Table.Find(process)!.Endpoint!).Thread!;
        Assert.That(Node.Kill(process.Process));
        Assert.That(thread.Join(Minute), "The killed guest is still running.");
    }
}
