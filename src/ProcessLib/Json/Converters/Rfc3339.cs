using System.Globalization;

namespace ProcessLib;

/// <summary>Times as Rust's chrono has them: <c>Z</c> for UTC, and fractions of 0, 3, 6 or 9 digits.</summary>
internal static class Rfc3339
{
    private const string Date = "yyyy-MM-dd";

    // A tick is the seventh digit of a fraction.
    private const int LongestClock = 16;

    public static DateTimeOffset Read(ref WireReader reader)
    {
        // JSON must give the offset. SQLite leaves it out of its own times, which are in UTC.
        var text = reader.ReadString();
        var hasOffset = text.Length >= 20 && (text[^1] is 'Z' or 'z' || text[^6] is '+' or '-');
        return (hasOffset || (reader.HasSqlValues && text.Length >= Date.Length)) && text[4] == '-'
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw reader.Error("Expected a time such as 2024-05-06T07:08:09Z");
    }

    public static DateOnly ReadDate(ref WireReader reader) =>
        DateOnly.TryParseExact(reader.ReadString(), Date, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : throw reader.Error("Expected a date such as 2024-05-06");

    public static TimeOnly ReadClock(ref WireReader reader)
    {
        var text = reader.ReadString().AsSpan();
        if (text.Length > LongestClock && !text[LongestClock..].ContainsAnyExceptInRange('0', '9'))
            text = text[..LongestClock];
        var format = text.Length == 5 ? "HH:mm" : "HH:mm:ss.FFFFFFF";
        return TimeOnly.TryParseExact(text, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw reader.Error("Expected a time of day such as 07:08:09");
    }

    public static string Format(DateTimeOffset time) => time.ToString(
        "yyyy-MM-ddTHH:mm:ss" + Fraction(time.Ticks) + (time.Offset == TimeSpan.Zero ? "'Z'" : "zzz"), CultureInfo.InvariantCulture);

    public static string Format(DateOnly date) => date.ToString(Date, CultureInfo.InvariantCulture);

    public static string Format(TimeOnly time) => time.ToString("HH:mm:ss" + Fraction(time.Ticks), CultureInfo.InvariantCulture);

    private static string Fraction(long ticks) =>
        ticks % TimeSpan.TicksPerSecond == 0 ? "" : ticks % 10_000 == 0 ? ".fff" : ticks % 10 == 0 ? ".ffffff" : ".fffffff00";
}
