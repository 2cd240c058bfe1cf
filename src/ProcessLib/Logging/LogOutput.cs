using System.Text;
using Microsoft.Extensions.Logging;

namespace ProcessLib;

/// <summary>A place that takes each event as a line of JSON. Its failure is printed, and never thrown at the code that logs.</summary>
internal abstract class LogOutput(ProcessContext process, LogLevel level)
{
    private bool _isFailing;

    public LogLevel Level { get; } = level;

    protected ProcessContext Process { get; } = process;

    /// <summary>Completes "Cannot log to ...".</summary>
    protected abstract string Name { get; }

    public void Take(LogEvent entry)
    {
        try
        {
            Write(entry.ToJson(Process.Time));
            _isFailing = false;
        }
        catch (Exception e)
        {
            Process.Print($"Cannot log to {Name}: {e.Message}", (byte)(_isFailing ? 3 : 0));
            _isFailing = true;
        }
    }

    protected abstract void Write(byte[] json);
}

/// <summary>LOG-4.</summary>
internal sealed class RemoteLog(ProcessContext process, Address target, LogLevel level) : LogOutput(process, level)
{
    protected override string Name => target.ToString();

    protected override void Write(byte[] json)
    {
        var writer = WireWriter.Rent();
        writer.StartObject();
        writer.WriteName("Log");
        writer.WriteString(Encoding.UTF8.GetString(json));
        writer.EndObject();
        Process.Send(new Request(target, writer.Finish()));
    }
}
