using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>
/// From a process's <c>Spawn</c> of the cached C# echo component to its first answer, over running a minimal .NET program.
/// </summary>
internal abstract class StartWasm(string name, int programs) : Ratio(name)
{
    private const int Rounds = 41;

    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var wasm = await File.ReadAllBytesAsync(Component("Echo"));
        var parent = node.StartProcess(
            new ProcessDefinition("parent:bench:test.os", ProcessProgram.InProcess(process => Spawn(process, wasm, programs)))
            {
                Capabilities =
            [
                Capability.Messaging(SystemProcesses.Vfs.At(node.Name)),
                Capability.Messaging(SystemProcesses.Kernel.At(node.Name)),
            ],
            });

        List<double> spawns = [], minimal = [];
        for (var round = 0; round < Rounds; round++)
        {
            spawns.Add((await node.CallAsync(new Request(parent, "") { Timeout = Payload.Timeout })).ReadJson<double>());
            minimal.Add(await RunMinimalAsync());
        }

        var (ours, theirs) = (Timing.Median(spawns), Timing.Median(minimal));
        Note($"spawn {ours * 1e3:N2} ms, dotnet {theirs * 1e3:N1} ms");
        return ours / theirs;
    }

    private static void Spawn(ProcessContext process, byte[] wasm, int programs)
    {
        // An empty section with a name of its own makes each another program.
        var files = Enumerable.Range(0, programs).Select(index => process.Vfs.CreateDrive("bin").File($"echo-{index}.wasm")).ToList();
        foreach (var (index, file) in files.Index())
            file.WriteAllBytes((byte[])[.. wasm, 0, 2, 1, (byte)('a' + index)]);
        for (var round = 0; process.Receive() is IncomingRequest order; round++)
        {
            var start = Stopwatch.GetTimestamp();
            var child = process.Spawn(new SpawnOptions(files[round % programs].Path));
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

    internal sealed class Again() : StartWasm("start-wasm", programs: 1);

    /// <summary>The node prepares an instance of the program that ended last, and here the next is always the other.</summary>
    internal sealed class Unprepared() : StartWasm("start-wasm-unprepared", programs: 2);

    internal sealed class Compiled() : StartWasm("start-wasm-unprepared-compiled", programs: 2);
}
