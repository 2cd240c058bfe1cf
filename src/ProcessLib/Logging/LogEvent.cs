using System.Globalization;
using Microsoft.Extensions.Logging;

namespace ProcessLib;

/// <summary>One call of a logger.</summary>
internal sealed class LogEvent(
    LogLevel level,
    string category,
    EventId id,
    string message,
    Exception? exception,
    object? state,
    IExternalScopeProvider? scopes)
{
    private byte[]? _json;

    public LogLevel Level { get; } = level;

    public string Message { get; } = message;

    public Exception? Exception { get; } = exception;

    /// <summary>The event as Rust's tracing writes it (LOG-1), once for all outputs.</summary>
    public byte[] ToJson(TimeProvider time)
    {
        if (_json is not null)
            return _json;
        var writer = WireWriter.Rent();
        writer.StartObject();
        writer.WriteName("timestamp");
        writer.WriteString(time.GetUtcNow().UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture));
        writer.WriteName("level");
        writer.WriteString(Level switch
        {
            LogLevel.Trace => "TRACE",
            LogLevel.Debug => "DEBUG",
            LogLevel.Information => "INFO",
            LogLevel.Warning => "WARN",
            _ => "ERROR",
        });
        writer.WriteName("fields");
        WriteFields(writer);
        writer.WriteName("target");
        writer.WriteString(category);

        // An ILogger is not told where it was called.
        writer.WriteName("filename");
        writer.WriteNull();
        writer.WriteName("line_number");
        writer.WriteNull();
        writer.EndObject();
        return _json = writer.Finish();
    }

    private static void WriteValue(WireWriter writer, object? value)
    {
        switch (value)
        {
            case null:
                writer.WriteNull();
                break;
            case bool flag:
                writer.WriteBoolean(flag);
                break;
            case sbyte or byte or short or ushort or int or uint or long or ulong or decimal:
            case double wide when double.IsFinite(wide):
            case float narrow when float.IsFinite(narrow):
                writer.WriteToken(System.Text.Encoding.UTF8.GetBytes(Text(value)));
                break;
            default:
                writer.WriteString(Text(value));
                break;
        }
    }

    private static string Text(object value) =>
        (value is IFormattable formattable ? formattable.ToString(null, CultureInfo.InvariantCulture) : value.ToString()) ?? "";

    private void WriteFields(WireWriter writer)
    {
        // A name is written once: the event's own goes before that of a scope, and an inner scope's before an outer's.
        List<string> written = [];
        void Add(string name, object? value)
        {
            if (name == "{OriginalFormat}" || written.Contains(name))
                return;
            written.Add(name);
            writer.WriteName(name);
            WriteValue(writer, value);
        }

        writer.StartObject();
        Add("message", Message);
        if (Exception is not null)
            Add("exception", Exception);
        if (id.Id != 0)
            Add("event_id", id.Id);
        List<object?> sources = [state];
        scopes?.ForEachScope(static (scope, all) => all.Insert(1, scope), sources);
        for (var i = 0; i < sources.Count; i++)
        {
            if (sources[i] is IEnumerable<KeyValuePair<string, object?>> pairs)
            {
                foreach (var (name, value) in pairs)
                    Add(name, value);
            }
            else if (i > 0)
            {
                Add("scope", sources[i]);
            }
        }

        writer.EndObject();
    }
}
