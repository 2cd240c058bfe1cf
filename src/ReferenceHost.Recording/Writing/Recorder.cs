using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Runs programs under a <see cref="RecordingHost"/>. Trouble with a recording is printed, and never reaches the process.
/// </summary>
internal sealed class Recorder(RecordingFolder folder)
{
    private readonly ConditionalWeakTable<ProcessProgram, Known> _programs = [];

    public void Run(ProcessInstance process, IProcessHost host)
    {
        using var recording = TryStart(process, host);
        try
        {
            process.Program.Run(recording ?? host);
            recording?.End(Ending.Returned, "");
        }
        catch (Exception) when (host.Stopping.IsCancellationRequested)
        {
            recording?.End(Ending.Killed, "");
            throw;
        }
        catch (Exception e) when (recording is { IsOpen: true })
        {
            var ending = recording.IsInCall ? Ending.Refused
                : e is ProcessFailedException { IsOverBudget: true } ? Ending.OverBudget
                : Ending.Crashed;
            recording.End(ending, ProcessInstance.ReportOf(e));
            Say(process, $"the run of {process.Address.Process} that has failed is recorded in {recording.Path}");
            throw;
        }
    }

    private static void Say(ProcessInstance process, string text) => process.Kernel.Printer.Print(SystemProcesses.Kernel, 0, text);

    private RecordingHost? TryStart(ProcessInstance process, IProcessHost host)
    {
        var (program, id) = (process.Program, process.Address.Process);
        var known = _programs.GetValue(program, static _ => new Known());
        var refusal = program.OtherInput;
        try
        {
            if (refusal is null)
            {
                var header = HeaderOf(process, host.Time, known.Hash ??= SHA256.HashData(program.Component.Span));
                var writer = folder.Start(header, program.Component.Span);
                known.Refusal = null;
                return new RecordingHost(host, header, writer, folder.MaxRunBytes, why => Say(process, $"{id} goes on unrecorded: {why}."));
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            refusal = e.Message.TrimEnd('.');
        }

        // A program may be started many times a second.
        if (known.Refusal is null)
            Say(process, $"{id} is not recorded: {known.Refusal = refusal}.");
        return null;
    }

    private static RecordingHeader HeaderOf(ProcessInstance process, TimeProvider time, byte[] hash) => new(
        process.Address,
        process.Entry.Definition!.WasmPath ?? "",
        hash,
        process.Kernel.Limits.MaxMemoryBytes,
        process.Kernel.Printer.Verbosity,
        time.GetUtcNow(),
        time.GetTimestamp(),
        time.TimestampFrequency);

    private sealed class Known
    {
        public byte[]? Hash { get; set; }

        public string? Refusal { get; set; }
    }
}
