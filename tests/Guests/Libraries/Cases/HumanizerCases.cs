using System.ComponentModel;
using System.Globalization;
using Humanizer;

namespace Libraries;

public static class HumanizerCases
{
    private enum Stage
    {
        [Description("On its way")]
        InTransit,
        HandedOver,
    }

    public static string English()
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = new("en-US");
        return Show("OrderLineCount".Humanize(), "person".Pluralize(), 1234.ToWords(), TimeSpan.FromHours(50).Humanize(2));
    }

    public static string Enums() => Show(Stage.InTransit.Humanize(), Stage.HandedOver.Humanize());

    [Gives("einundzwanzig")]
    public static string German_numbers() => 21.ToWords(new CultureInfo("de-DE"));

    [Gives("2 Tage")]
    public static string German_from_a_satellite() => TimeSpan.FromDays(2).Humanize(culture: new("de-DE"));
}
