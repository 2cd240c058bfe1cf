using System.Globalization;

namespace ProcessLib;

/// <summary>Times as Rust's chrono has them: <c>Z</c> for UTC, and fractions of 0, 3, 6 or 9 digits.</summary>
internal static class Rfc3339
{
    public static DateTimeOffset Read(ref WireReader reader)
    {
        // Without an offset, the text would be read in this machine's zone.
        var text = reader.ReadString();
        return text.Length >= 20 && text[4] == '-' && (text[^1] is 'Z' or 'z' || text[^6] is '+' or '-')
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw reader.Error("Expected a time such as 2024-05-06T07:08:09Z");
    }

    public static string Format(DateTimeOffset time)
    {
        var ticks = time.Ticks % TimeSpan.TicksPerSecond;
        var fraction = ticks == 0 ? "" : ticks % 10_000 == 0 ? ".fff" : ticks % 10 == 0 ? ".ffffff" : ".fffffff00";
        return time.ToString(
            "yyyy-MM-ddTHH:mm:ss" + fraction + (time.Offset == TimeSpan.Zero ? "'Z'" : "zzz"), CultureInfo.InvariantCulture);
    }
}
