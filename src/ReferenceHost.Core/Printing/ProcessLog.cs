using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes what one run of a process prints: its text, and the log events of <see cref="HostLogFormat"/>.</summary>
internal sealed class ProcessLog(Printer printer, Address process)
{
    private const int None = -1;

    private int _askingThread = None;
    private int _errorsAskingThread = None;
    private int _lineLength = None;

    private ILogger Logger => field ??= printer.Loggers.Of(process.Process);

    /// <summary>What <c>our</c> gives.</summary>
    public Address Our()
    {
        if (_errorsAskingThread == Environment.CurrentManagedThreadId)
        {
            _errorsAskingThread = None;
            return new Address(ErrorSender.Answer, process.Process, default);
        }

        if (_askingThread != Environment.CurrentManagedThreadId)
            return process;
        _askingThread = None;
        var level = LogLevel.Trace;
        while (level < LogLevel.None && !Logger.IsEnabled(level))
            level++;
        return new Address($"{HostLogFormat.Answer}{(int)level}", process.Process, default);
    }

    /// <summary>
    /// Takes a print that costs the package nothing: a question, or the terminal's line of an event that has been paid for.
    /// </summary>
    public bool TryTakeFree(byte verbosity, string text)
    {
        if (verbosity == HostLogFormat.Verbosity && text == HostLogFormat.Question)
        {
            _askingThread = printer.Loggers.IsOff ? None : Environment.CurrentManagedThreadId;
            return true;
        }

        if (verbosity == HostLogFormat.Verbosity && text == ErrorSender.Question)
        {
            _errorsAskingThread = Environment.CurrentManagedThreadId;
            return true;
        }

        if (text.Length != _lineLength)
            return false;
        _lineLength = None;
        printer.Show(printer.Cut(process.Process, verbosity, text));
        return true;
    }

    /// <param name="verbosity">The print's.</param>
    /// <param name="text">Its text.</param>
    /// <param name="cause">The span of the request that the process is working on.</param>
    public void Take(byte verbosity, string text, Activity? cause)
    {
        if (verbosity == HostLogFormat.Verbosity && GuestEvent.TryRead(text) is { } logged)
        {
            _lineLength = logged.LineLength;
            if (Logger.IsEnabled(logged.Level))
                Write(logged.Level, logged.Id, logged.ToEntry(printer.MaxLength, out var exception), exception, cause);
            return;
        }

        var printout = printer.Cut(process.Process, verbosity, text);
        if (HostLogFormat.LevelOf(verbosity) is var level && Logger.IsEnabled(level))
        {
            var line = printout.ToString();
            Write(level, default, new LogEntry(line) { new("Printout", line), new("{OriginalFormat}", "{Printout}") }, null, cause);
        }

        printer.Show(printout);
    }

    private void Write(LogLevel level, EventId id, LogEntry entry, Exception? exception, Activity? cause)
    {
        // Providers expect a template, if there is one, to come last.
        entry.InsertRange(
            0, [new("processlib.process", process.Process.ToString()), new("processlib.package", process.Package.ToString())]);
        var outer = Activity.Current;
        if ((cause ?? outer) is { IdFormat: ActivityIdFormat.W3C } span)
            entry.InsertRange(2, [new("TraceId", span.TraceId.ToHexString()), new("SpanId", span.SpanId.ToHexString())]);
        try
        {
            if (cause is not null)
                Enter(cause);
            Logger.Log(level, id, entry, exception, static (entry, _) => entry.ToString());
        }
        finally
        {
            if (cause is not null)
                Activity.Current = outer;
        }
    }

    /// <summary>Providers read the current activity. A span that has ended, as a one-way request's has, cannot be made that.</summary>
    private static void Enter(Activity span)
    {
        if (!span.IsStopped)
            Activity.Current = span;
        if (Activity.Current != span && span.IdFormat == ActivityIdFormat.W3C)
            new Activity("log").SetParentId(span.TraceId, span.SpanId, span.ActivityTraceFlags).Start();
    }
}

/// <summary>The state of one call of the host's logger: fields, and a finished message that is never read as a template.</summary>
internal sealed class LogEntry(string message) : List<KeyValuePair<string, object?>>
{
    public override string ToString() => message;
}
