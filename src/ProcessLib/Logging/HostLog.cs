using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;
using static ProcessLib.HostLogFormat;

namespace ProcessLib;

/// <summary>The log of the program that hosts the node, if it takes events. <see cref="HostLogFormat"/> says how.</summary>
internal sealed class HostLog(ProcessContext process)
{
    // An operator may change the level while the process runs.
    // Just under a second, as the clock is rounded to a double.
    private const double SecondsBetweenQuestions = 0.99;

    // In-process, any thread may log, and the host reads calls in pairs.
    private readonly object _gate = new();
    private LogLevel _level = LogLevel.None;
    private double _askAt = double.MinValue;
    private bool _takesNone;

    public bool IsEnabled(LogLevel level)
    {
        if (_takesNone)
            return false;
        if (process.Exchange.Now is var now && now >= _askAt)
            Ask(now);
        return level >= _level;
    }

    /// <summary>Gives the host the event if it wants it, and prints <paramref name="line"/>, which the host then does not log.</summary>
    public void Write(LogEvent entry, string? line, byte verbosity)
    {
        // Where the print would be logged and the event is not, the host must still learn that they are one.
        var level = line is not null && LevelOf(verbosity) > entry.Level ? LevelOf(verbosity) : entry.Level;
        var text = IsEnabled(level) ? Encode(entry, line?.Length ?? -1) : null;
        lock (_gate)
        {
            if (text is not null)
                Tell(text);
            if (line is not null)
                process.Print(line, verbosity);
        }
    }

    private static string Encode(LogEvent entry, int lineLength)
    {
        var text = new StringBuilder(Event, 256).Append((char)('0' + (int)entry.Level));
        Add(lineLength.ToString(CultureInfo.InvariantCulture));
        Add(entry.Id.Id.ToString(CultureInfo.InvariantCulture));
        Add(entry.Id.Name);
        Add(entry.Category);
        Add(entry.Message);
        Add(TextOf(entry.Exception));
        var fields = FieldsOf(entry, out var template);
        Add(template);
        for (var i = 0; i < fields.Count && i < MaxFields; i++)
        {
            var (name, value) = fields[i];
            var type = value switch
            {
                null => Null,
                bool => HostLogFormat.Boolean,
                sbyte or byte or short or ushort or int or uint or long or ulong or decimal => Number,
                double or float => Real,
                _ => Text,
            };
            var written = TextOf(value);
            Add(name);
            Add(type + (written.Length > MaxValueLength ? written.Substring(0, MaxValueLength + 1) : written));
        }

        return text.ToString();

        void Add(string? part) => text.Append(Separator).Append(part?.Replace(Separator, ' '));
    }

    // The app's own types run here, and code that logs must not fail on one host alone.
    private static List<KeyValuePair<string, object?>> FieldsOf(LogEvent entry, out string? template)
    {
        try
        {
            return entry.GetFields(out template);
        }
        catch (Exception)
        {
            template = null;
            return [];
        }
    }

    private static string TextOf(object? value)
    {
        try
        {
            return value is null ? "" : LogEvent.Text(value);
        }
        catch (Exception e)
        {
            return "[ToString failed: " + e.Message + "]";
        }
    }

    private void Ask(double now)
    {
        lock (_gate)
        {
            Tell(Question);
            var answer = process.Standard.Our().Node;
            _takesNone = answer.Length != Answer.Length + 1 || !answer.StartsWith(Answer, StringComparison.Ordinal);
            _level = _takesNone ? LogLevel.None : (LogLevel)(answer[Answer.Length] - '0');
            _askAt = now + SecondsBetweenQuestions;
        }
    }

    private void Tell(string text)
    {
        try
        {
            process.Print(text, Verbosity);
        }
        catch (OperationCanceledException)
        {
            // The process has been stopped, and learns that at its next call.
        }
    }
}
