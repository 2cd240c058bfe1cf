using System.Text.RegularExpressions;

namespace ProcessLib;

/// <summary>Keeps a guest's or peer's text from steering a terminal. The core and pkit both compile this.</summary>
internal static partial class PlainText
{
    /// <summary>Removes colour and cursor sequences whole, and every other control character but tab and line feed.</summary>
    public static string Of(string text) => Controls().Replace(text, "");

    // The last range reorders text on screen.
    [GeneratedRegex(@"\e\[[0-9;?]{0,32}[@-~]|[\x00-\x08\x0B-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]")]
    private static partial Regex Controls();
}
