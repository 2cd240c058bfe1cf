using System.Globalization;

namespace BaseLibrary;

public static class CultureCases
{
    private static readonly DateTime Moment = new(2024, 3, 9, 14, 5, 6);

    [Gives("1.234,50 | Samstag, 9. März 2024")]
    public static string German() => Show(1234.5.ToString("N2", new CultureInfo("de-DE")), Moment.ToString("D", new CultureInfo("de-DE")));

    [Gives("'' ''")]
    public static string Current_is_invariant() => $"'{CultureInfo.CurrentCulture.Name}' '{CultureInfo.CurrentUICulture.Name}'";

    public static async Task<string> Current_flows_across_await()
    {
        CultureInfo.CurrentCulture = new("pt-BR");
        await Task.Yield();
        return $"{1.5} {Moment:MMMM}";
    }

    public static string Numbers() => Each(culture => (-1234567.891).ToString("N2", culture), "en-US", "en-IN", "it-IT", "ru-RU", "ja-JP");

    public static string Currencies() => Each(culture => 1234.5m.ToString("C", culture), "en-US", "en-GB", "de-DE", "pt-BR");

    public static string Percentages() => Each(culture => 0.256.ToString("P1", culture), "en-US", "de-DE", "tr-TR");

    public static string Short_dates() => Each(culture => Moment.ToString("d", culture), "en-US", "en-GB", "fr-FR", "ja-JP", "sv-SE");

    public static string Long_dates() =>
        Each(culture => Moment.ToString("D", culture), "en-US", "fr-FR", "es-ES", "pl-PL", "zh-CN", "ko-KR");

    public static string Genitive_months() =>
        Each(culture => (Moment.ToString("MMMM", culture), Moment.ToString("M", culture)), "ru", "pl");

    public static string Less_common_cultures() => Each(culture => Moment.ToString("MMMM", culture), "is-IS", "cy-GB", "ka-GE", "af-ZA");

    public static string Less_common_regions() => Each(culture => culture.NumberFormat.CurrencySymbol, "en-NG", "en-KE", "es-PE", "fr-CH");

    public static string Parsing() => Show(
        decimal.Parse("1.234,5", new CultureInfo("de-DE")),
        DateTime.Parse("9 mars 2024", new CultureInfo("fr-FR")),
        DateTime.Parse("03/09/2024", new CultureInfo("en-GB")),
        DateTime.Parse("3/9/2024 2:05 PM", new CultureInfo("en-US")));

    public static string First_days_of_the_week() => Each(culture => culture.DateTimeFormat.FirstDayOfWeek, "en-US", "de-DE", "he-IL");

    public static string Codes_and_parents() =>
        Each(culture => (culture.Parent.Name, culture.LCID, culture.ThreeLetterISOLanguageName), "de-AT", "zh-TW", "pt");

    public static string By_number_and_by_language() => Show(new CultureInfo(1031), CultureInfo.CreateSpecificCulture("fr"));

    public static string English_names() => Each(culture => culture.EnglishName, "de-DE", "pt-BR", "ja");

    public static string Native_names() => Each(culture => culture.NativeName, "de-DE", "fr-FR", "ja");

    public static string Display_names() => Each(culture => culture.DisplayName, "de-DE", "ja");

    public static string Unknown_names() => Show(
        Throws<CultureNotFoundException>(() => new CultureInfo("not a culture!")),
        Throws<CultureNotFoundException>(() => CultureInfo.GetCultureInfo("xx-YY", predefinedOnly: true)));

    public static string Listing() =>
        Show(CultureInfo.GetCultures(CultureTypes.SpecificCultures).Select(culture => culture.Name).Intersect(["de-DE", "ja-JP"]).Count());

    public static string Region_codes() =>
        Each(culture => new RegionInfo(culture.Name) is var r ? (r.Name, r.ISOCurrencySymbol, r.IsMetric) : default, "de-DE", "en-US");

    public static string Region_names() => Show(new RegionInfo("DE").EnglishName, new RegionInfo("de-DE").NativeName);

    public static string Currency_names() => Show(new RegionInfo("en-US").CurrencyEnglishName, new RegionInfo("de-DE").CurrencyNativeName);

    public static string Text_info() => Each(culture => (culture.TextInfo.IsRightToLeft, culture.TextInfo.ListSeparator), "he-IL", "de-DE");

    public static string Calendars() => Show(
        new Calendar[] { new HebrewCalendar(), new PersianCalendar(), new UmAlQuraCalendar(), new ChineseLunisolarCalendar() }
            .Select(calendar => (calendar.GetYear(Moment), calendar.GetMonth(Moment), calendar.GetDayOfMonth(Moment))));

    public static string Default_calendars() => Each(culture => (culture.Calendar, Moment.ToString("yyyy", culture)), "th-TH", "fa-IR");

    public static string First_days_of_Japanese_eras() => Show(
        from day in Enumerable.Range(0, 60_000).Select(days => new JapaneseCalendar().MinSupportedDateTime.AddDays(days))
        where day.Day is 1 or 7 or 8 or 24 or 25 or 29 or 30
        group day by new JapaneseCalendar().GetEra(day) into era
        select (era.Key, era.First()));

    public static string Japanese_eras() =>
        Moment.ToString("ggy年", new CultureInfo("ja-JP") { DateTimeFormat = { Calendar = new JapaneseCalendar() } });

    public static string Weeks() =>
        Show(ISOWeek.GetWeekOfYear(new DateTime(2021, 1, 3)), new GregorianCalendar().GetWeekOfYear(Moment, default, DayOfWeek.Sunday));

    private static string Each(Func<CultureInfo, object> show, params string[] names) =>
        Show(names.Select(name => show(new CultureInfo(name))));
}
