using Microsoft.Extensions.Logging;

namespace ProcessLib;

/// <summary>
/// How log events reach the reference host through <c>standard</c>, which has no function for them. The process prints
/// <see cref="Question"/>, at a verbosity that no terminal shows, and calls <c>our</c>. A host that takes events answers that one call
/// with <see cref="Answer"/> and a level in place of the node's name. Any other gives the address, and is told nothing more.
/// </summary>
/// <remarks>
/// An event is a print at the same verbosity: <see cref="Event"/>, and then with <see cref="Separator"/> between them the level,
/// the length of the ordinary print that follows for the terminal (or -1), the event's id and name, the category, the message, the
/// exception and the template; then the name and value of each field. A value starts with a letter for its type.
/// </remarks>
internal static class HostLogFormat
{
    public const byte Verbosity = 255;
    public const string Question = "Does this host take log events?";
    public const string Answer = "LOG=";
    public const string Event = "log1\u001F";
    public const char Separator = '\u001F';
    public const int MaxFields = 64;
    public const int MaxValueLength = 4096;
    public const char Null = 'n', Boolean = 'b', Number = '#', Real = 'r', Text = 's';

    /// <summary>The level at which the host logs an ordinary print.</summary>
    public static LogLevel LevelOf(byte verbosity) => verbosity switch
    {
        0 => LogLevel.Information,
        1 => LogLevel.Debug,
        _ => LogLevel.Trace,
    };
}
