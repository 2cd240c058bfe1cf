using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>
/// From a process's <c>Spawn</c> of the cached C# echo component to its first answer, over running a minimal .NET program.
/// </summary>
internal sealed class StartWasm() : Ratio("start-wasm")
{
    private const int Rounds = 41;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var wasm = await File.ReadAllBytesAsync(Component("Echo"));
        var parent = node.StartProcess(
            new ProcessDefinition("parent:bench:test.os", ProcessProgram.InProcess(process => Spawn(process, wasm)))
            {
                Capabilities =
            [
                Capability.Messaging(SystemProcesses.Vfs.At(node.Name)),
                Capability.Messaging(SystemProcesses.Kernel.At(node.Name)),
            ],
            });

        List<double> spawns = [], programs = [];
        for (var round = 0; round < Rounds; round++)
        {
            spawns.Add((await node.CallAsync(new Request(parent, "") { Timeout = Payload.Timeout })).ReadJson<double>());
            programs.Add(await RunMinimalAsync());
        }

        var (ours, theirs) = (Timing.Median(spawns), Timing.Median(programs));
        Note($"spawn {ours * 1e3:N2} ms, dotnet {theirs * 1e3:N1} ms");
        return ours / theirs;
    }

    private static void Spawn(ProcessContext process, byte[] wasm)
    {
        var file = process.Vfs.CreateDrive("bin").File("echo.wasm");
        file.WriteAllBytes(wasm);
        while (process.Receive() is IncomingRequest order)
        {
            var start = Stopwatch.GetTimestamp();
            var child = process.Spawn(new SpawnOptions(file.Path));
            Payload.Check(process.Call(new Request(child, Payload.Small)).Body.Span);
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            process.Kernel.Kill(child.Process);
            order.RespondJson(seconds);
        }
    }

    /// <summary>The time to the program's first output.</summary>
    private static async Task<double> RunMinimalAsync()
    {
        var start = Stopwatch.GetTimestamp();
        using var child = Process.Start(
            new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Minimal.dll")]) { RedirectStandardOutput = true })!;
        if (child.StandardOutput.ReadLine() != "ready")
            throw new InvalidOperationException("The minimal program did not start.");
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        await child.WaitForExitAsync();
        return seconds;
    }
}
