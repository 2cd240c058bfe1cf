using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>Sends every print to the log, and those within the verbosity to the watchers (PRN-1 to PRN-3).</summary>
internal sealed class Printer(ILoggerFactory loggers, int maxLength)
{
    private readonly ConcurrentDictionary<ProcessId, int> _overrides = new();

    public event Action<Printout>? Printed;

    public int Verbosity { get; set; }

    public ProcessLoggers Loggers { get; } = new(loggers);

    public int MaxLength => maxLength;

    public void Override(ProcessId process, int? verbosity)
    {
        if (verbosity is { } level)
            _overrides[process] = level;
        else
            _overrides.TryRemove(process, out _);
    }

    /// <summary>Runs on the printing thread, so that a flood of prints slows only its source.</summary>
    public void Print(ProcessId source, byte verbosity, string text)
    {
        var printout = Cut(source, verbosity, text);
        var level = verbosity == 0 && source == SystemProcesses.Kernel ? LogLevel.Warning : HostLogFormat.LevelOf(verbosity);
        if (Loggers.Node.IsEnabled(level))
            Loggers.Node.Log(level, "{Printout}", printout.ToString());
        Show(printout);
    }

    public Printout Cut(ProcessId source, byte verbosity, string text) =>
        new(source, verbosity, text.Length > maxLength ? text[..maxLength] + " [cut]" : text);

    /// <summary>Gives a print to the watchers alone.</summary>
    public void Show(Printout printout)
    {
        if (printout.Verbosity > (_overrides.TryGetValue(printout.Source, out var own) ? own : Verbosity))
            return;
        foreach (var watcher in Delegate.EnumerateInvocationList(Printed))
        {
            try
            {
                watcher(printout);
            }
            catch (Exception e)
            {
                Loggers.Node.LogError(e, "A watcher of prints threw.");
            }
        }
    }

    /// <summary>Reports an exception of the host's own that it survives.</summary>
    public void Fault(string doing, Exception exception)
    {
        Loggers.Node.LogError(exception, "Failed while {Doing}.", doing);
        Print(SystemProcesses.Kernel, 0, $"failed while {doing}: {exception.Message}");
    }
}
