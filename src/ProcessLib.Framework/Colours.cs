namespace ProcessLib.Framework;

/// <summary>The console behaves as the desktop's does when its output is redirected: colours are remembered, and change nothing.</summary>
internal static class Colours
{
    private const string Type = "System.ConsolePal";
    private const ConsoleColor Unknown = (ConsoleColor)(-1);

    private static ConsoleColor s_foreground = Unknown;
    private static ConsoleColor s_background = Unknown;

    [Replaces(Type, "get_ForegroundColor")]
    public static ConsoleColor Foreground() => s_foreground;

    [Replaces(Type, "set_ForegroundColor")]
    public static void SetForeground(ConsoleColor colour) => s_foreground = colour;

    [Replaces(Type, "get_BackgroundColor")]
    public static ConsoleColor Background() => s_background;

    [Replaces(Type, "set_BackgroundColor")]
    public static void SetBackground(ConsoleColor colour) => s_background = colour;

    [Replaces(Type, "ResetColor")]
    public static void Reset() => s_foreground = s_background = Unknown;

    [Replaces("System.Console", "get_IsInputRedirected")]
    [Replaces("System.Console", "get_IsOutputRedirected")]
    [Replaces("System.Console", "get_IsErrorRedirected")]
    public static bool IsRedirected() => true;
}
