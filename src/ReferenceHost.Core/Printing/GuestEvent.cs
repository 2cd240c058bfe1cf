using System.Globalization;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>A log event as a process wrote it. Any guest can write one, so each part is bounded and made plain.</summary>
internal sealed class GuestEvent
{
    private const int HeadParts = 8;
    private const int LongestName = 128;

    // What the terminal's line has beyond the event's own parts.
    private const int Label = 16;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    // Providers add these from the current activity, and tools search by them.
    private static readonly string[] Reserved = ["TraceId", "SpanId", "ParentId", "SourceContext", "EventId", "Printout"];

    private readonly string[] _parts;

    private GuestEvent(string[] parts) => _parts = parts;

    public LogLevel Level { get; private init; }

    public EventId Id { get; private init; }

    /// <summary>The length of the print that shows this event on the terminal, or -1.</summary>
    public int LineLength { get; private init; }

    /// <summary>Null for text that is no event, which is then an ordinary print.</summary>
    public static GuestEvent? TryRead(string text)
    {
        if (!text.StartsWith(HostLogFormat.Event, StringComparison.Ordinal))
            return null;
        var parts = text[HostLogFormat.Event.Length..].Split(HostLogFormat.Separator, HeadParts + (2 * HostLogFormat.MaxFields) + 1);
        return parts is [[>= '0' and <= '5' and var level], var line, var id, var name, _, _, _, _, ..]
            && int.TryParse(line, Invariant, out var lineLength)
            && int.TryParse(id, Invariant, out var number)
                ? new GuestEvent(parts)
                {
                    Level = (LogLevel)(level - '0'),
                    Id = new EventId(number, name.Length == 0 ? null : NameOf(name)),
                    LineLength = lineLength <= text.Length + Label ? lineLength : -1,
                }
                : null;
    }

    /// <param name="room">How many characters the message, the exception and the values may have in all.</param>
    /// <param name="exception">Null if it has none.</param>
    public LogEntry ToEntry(int room, out Exception? exception)
    {
        // The exception is often what matters, so a long message must leave some room for it.
        var entry = new LogEntry(OneLine(Take(_parts[5], room - Math.Min(_parts[6].Length, room / 2))));
        exception = _parts[6].Length == 0 ? null : new GuestException(Take(_parts[6], room));
        entry.Add(new("processlib.category", OneLine(Take(_parts[4], 2 * LongestName))));

        // Not as {OriginalFormat}: a provider would parse and cache it, and fill in "{x,1000000000}".
        if (_parts[7].Length > 0)
            entry.Add(new("processlib.template", OneLine(Take(_parts[7], HostLogFormat.MaxValueLength))));
        HashSet<string> names = [];
        for (var i = HeadParts; i + 1 < _parts.Length; i += 2)
        {
            var name = NameOf(_parts[i]);
            if (name.StartsWith("processlib", StringComparison.OrdinalIgnoreCase)
                || Reserved.Contains(name, StringComparer.OrdinalIgnoreCase))
                name = "guest_" + name;
            if (name.Length > 0 && _parts[i + 1].Length > 0 && names.Add(name))
                entry.Add(new(name, ValueOf(_parts[i + 1])));
        }

        return entry;

        object? ValueOf(string typed) => (typed[0], typed.Length > LongestName ? "" : typed[1..]) switch
        {
            (HostLogFormat.Null, _) => null,
            (HostLogFormat.Boolean, var text) when bool.TryParse(text, out var flag) => flag,
            (HostLogFormat.Number, var text) when long.TryParse(text, Invariant, out var whole) => whole,
            (HostLogFormat.Number, var text) when decimal.TryParse(text, Invariant, out var exact) => exact,

            // A JSON writer throws at a number that is not finite.
            (HostLogFormat.Real, var text) when double.TryParse(text, Invariant, out var real) && double.IsFinite(real) => real,
            _ => OneLine(Take(typed.AsSpan(1), HostLogFormat.MaxValueLength)),
        };

        string Take(ReadOnlySpan<char> text, int most)
        {
            var length = Math.Min(text.Length, Math.Min(most, room));
            if (length > 0 && char.IsHighSurrogate(text[length - 1]))
                length--;
            room -= length;
            return PlainText.Of(text[..length].ToString()) + (length < text.Length ? " [cut]" : "");
        }
    }

    // So that no part of it can pass for another line of a log file.
    private static string OneLine(string text) => text.ReplaceLineEndings("\\n");

    private static string NameOf(string text) =>
        string.Concat(text.Take(LongestName).Select(c => char.IsLetterOrDigit(c) || c is '.' or '-' ? c : '_'));
}

/// <summary>Stands in the host's log for an exception of a guest's, of which there is only the text.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It is never thrown.")]
internal sealed class GuestException : Exception
{
    private readonly string[] _lines;

    public GuestException(string text) => _lines = text.ReplaceLineEndings("\n").Split('\n');

    public override string Message => _lines[0];

    // Indented, so that no line can pass for the start of another event.
    public override string? StackTrace =>
        _lines.Length == 1 ? null : string.Join('\n', _lines.Skip(1).Select(line => line.StartsWith(' ') ? line : " " + line));

    public override string ToString() => $"{nameof(GuestException)}: {Message}{(_lines.Length == 1 ? "" : "\n" + StackTrace)}";
}
