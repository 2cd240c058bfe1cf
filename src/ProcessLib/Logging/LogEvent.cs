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

    public string Category { get; } = category;

    public EventId Id { get; } = id;

    public string Message { get; } = message;

    public Exception? Exception { get; } = exception;

    public static string Text(object value) =>
        (value is IFormattable formattable ? formattable.ToString(null, CultureInfo.InvariantCulture) : value.ToString()) ?? "";

    /// <summary>The template's values, then those of the scopes from the innermost. Where a name comes twice, the first counts.</summary>
    public List<KeyValuePair<string, object?>> GetFields(out string? template)
    {
        template = null;
        List<KeyValuePair<string, object?>> fields = [];
        List<object?> sources = [state];
        scopes?.ForEachScope(static (scope, all) => all.Insert(1, scope), sources);
        for (var i = 0; i < sources.Count; i++)
        {
            if (sources[i] is IEnumerable<KeyValuePair<string, object?>> pairs)
            {
                foreach (var pair in pairs)
                {
                    if (pair.Key != "{OriginalFormat}")
                        fields.Add(pair);
                    else if (i == 0)
                        template = pair.Value as string;
                }
            }
            else if (i > 0)
            {
                fields.Add(new("scope", sources[i]));
            }
        }

        return fields;
    }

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
        writer.WriteString(Category);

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

    private void WriteFields(WireWriter writer)
    {
        List<string> written = [];
        void Add(string name, object? value)
        {
            if (written.Contains(name))
                return;
            written.Add(name);
            writer.WriteName(name);
            WriteValue(writer, value);
        }

        writer.StartObject();
        Add("message", Message);
        if (Exception is not null)
            Add("exception", Exception);
        if (Id.Id != 0)
            Add("event_id", Id.Id);
        foreach (var (name, value) in GetFields(out _))
            Add(name, value);
        writer.EndObject();
    }
}
