namespace BaseLibrary;

public static class TimeZoneCases
{
    private static readonly DateTime Summer = new(2021, 7, 1, 12, 0, 0, DateTimeKind.Utc);

    private static TimeZoneInfo Lisbon => TimeZoneInfo.FindSystemTimeZoneById("Europe/Lisbon");

    [Gives("13:00")]
    public static string Lisbon_in_summer() => TimeZoneInfo.ConvertTimeFromUtc(Summer, Lisbon).ToString("HH:mm");

    public static string Offsets() => OffsetsOf("America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe", "Pacific/Kiritimati", "UTC");

    public static string Other_names_of_zones() => OffsetsOf("Asia/Calcutta", "Etc/GMT+5", "Europe/Kiev", "Europe/Amsterdam", "Etc/UTC");

    public static string Windows_ids() => OffsetsOf("W. Europe Standard Time", "Pacific Standard Time", "India Standard Time");

    public static string Windows_id_to_iana() => Show(
        TimeZoneInfo.TryConvertWindowsIdToIanaId("Tokyo Standard Time", out var id), id,
        TimeZoneInfo.TryConvertWindowsIdToIanaId("GMT Standard Time", "PT", out id), id);

    public static string Iana_id_to_windows() => Show(TimeZoneInfo.TryConvertIanaIdToWindowsId("Europe/Lisbon", out var id), id);

    public static string Gaps_and_overlaps() => Show(
        Lisbon.IsInvalidTime(new DateTime(2021, 3, 28, 1, 30, 0)),
        Lisbon.GetAmbiguousTimeOffsets(new DateTime(2021, 10, 31, 1, 30, 0)),
        Throws<ArgumentException>(() => TimeZoneInfo.ConvertTimeToUtc(new DateTime(2021, 3, 28, 1, 30, 0), Lisbon)));

    public static string Past_and_future() =>
        Show(new[] { 1975, 1994, 2050 }.Select(year => Lisbon.GetUtcOffset(Summer.AddYears(year - 2021))));

    public static string Rules_add_up_to_the_offset() => Show(
        Lisbon.BaseUtcOffset,
        Lisbon.GetAdjustmentRules().Where(rule => rule.DateStart <= Summer && Summer <= rule.DateEnd)
            .Select(rule => Lisbon.BaseUtcOffset + rule.BaseUtcOffsetDelta + rule.DaylightDelta));

    public static string Names() => Show(Lisbon.Id, Lisbon.HasIanaId, Lisbon.StandardName, Lisbon.DaylightName);

    public static string Unknown_zone() => Show(Throws<TimeZoneNotFoundException>(() => TimeZoneInfo.FindSystemTimeZoneById("Mars/Base")));

    public static string Listing() => Show(TimeZoneInfo.GetSystemTimeZones().Count(zone => zone.Id is "Europe/Lisbon" or "Asia/Tokyo"));

    public static string Custom_zone() =>
        Show(TimeZoneInfo.ConvertTime(new DateTimeOffset(Summer), TimeZoneInfo.CreateCustomTimeZone("x", new(5, 30, 0), "x", "x")));

    public static string Dates_and_spans() => Show(
        DateTimeOffset.Parse("2024-02-29T23:30:00-03:00").AddYears(1).UtcDateTime,
        Summer.ToString("R"),
        TimeSpan.Parse("1.02:03:04.5") * 1.5,
        new DateOnly(2024, 1, 31).AddMonths(1),
        Throws<OverflowException>(() => TimeSpan.FromDays(1e20)));

    private static string OffsetsOf(params string[] ids) =>
        Show(ids.Select(id => TimeZoneInfo.FindSystemTimeZoneById(id).GetUtcOffset(Summer)));

    // The component's files list no transitions after a zone's rules last changed.
    public static string Standard_offsets_where_the_rules_have_long_stood() => Show(
        from id in (string[])["Europe/Lisbon", "America/Nuuk", "Australia/Lord_Howe", "America/Santiago", "Asia/Jerusalem", "Europe/Dublin"]
        let zone = TimeZoneInfo.FindSystemTimeZoneById(id)
        select (zone.BaseUtcOffset, zone.GetUtcOffset(new DateTimeOffset(2030, 7, 1, 0, 0, 0, default)), zone.DisplayName));

    public static string Ids_without_a_slash() =>
        Show(((string[])["GMT", "CET", "EST5EDT", "Japan"]).Select(id => TimeZoneInfo.FindSystemTimeZoneById(id).BaseUtcOffset));
}
