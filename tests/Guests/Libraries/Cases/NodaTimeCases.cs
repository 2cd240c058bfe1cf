using System.Globalization;
using NodaTime;
using NodaTime.Text;

namespace Libraries;

public static class NodaTimeCases
{
    private static LocalDateTime Skipped => new(2021, 3, 28, 1, 30);

    public static string Own_zones() => Show(Skipped.InZoneLeniently(DateTimeZoneProviders.Tzdb["Europe/Lisbon"]));

    public static string Zones_of_the_framework() => Show(Skipped.InZoneLeniently(DateTimeZoneProviders.Bcl["Europe/Lisbon"]));

    public static string Patterns_and_periods()
    {
        var day = LocalDatePattern.Create("d MMMM yyyy", new CultureInfo("fr-FR")).Parse("9 août 2024").Value;
        return Show(Period.Between(Skipped.Date, day), day.WithCalendar(CalendarSystem.HebrewCivil).Year);
    }
}
