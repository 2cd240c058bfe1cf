using Cronos;

namespace Libraries;

public static class CronosCases
{
    public static string Across_a_change_of_the_clocks() => Show(CronExpression.Parse("30 1 * * *").GetOccurrences(
        new DateTime(2021, 3, 27, 0, 0, 0, DateTimeKind.Utc),
        new DateTime(2021, 3, 30, 0, 0, 0, DateTimeKind.Utc),
        TimeZoneInfo.FindSystemTimeZoneById("Europe/Lisbon")));

    public static string Last_friday() => Show(CronExpression.Parse("0 9 * * 5L").GetNextOccurrence(Order.Sample().Placed));
}
