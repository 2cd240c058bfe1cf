using System.Globalization;

namespace Tables;

/// <summary>Makes the rows that <c>TimeZones</c> reads, and whose form it describes.</summary>
internal static class ZoneRows
{
    private static readonly HashSet<string> Listed = [.. TimeZoneInfo.GetSystemTimeZones().Select(zone => zone.Id)];

    // In the database's own source, Z starts a zone and L a link to one.
    private static readonly List<string[]> Source = [.. File.ReadLines("/usr/share/zoneinfo/tzdata.zi").Select(line => line.Split(' '))];

    private static readonly List<TimeZoneInfo> All =
    [
        .. Source.Select(line => line switch { ["Z", not "Factory" and var id, ..] => id, ["L", _, var id] => id, _ => null })
            .OfType<string>()
            .Order(StringComparer.Ordinal)
            .Select(TimeZoneInfo.FindSystemTimeZoneById),
    ];

    // The database has made these into links, but some systems build them as the zones that they were.
    private static readonly Dictionary<string, string> Retired = new()
    {
        ["CET"] = "Europe/Brussels",
        ["CST6CDT"] = "America/Chicago",
        ["EET"] = "Europe/Athens",
        ["EST"] = "America/Panama",
        ["EST5EDT"] = "America/New_York",
        ["HST"] = "Pacific/Honolulu",
        ["MET"] = "Europe/Brussels",
        ["MST"] = "America/Phoenix",
        ["MST7MDT"] = "America/Denver",
        ["PST8PDT"] = "America/Los_Angeles",
        ["WET"] = "Europe/Lisbon",
    };

    private static readonly List<string> WindowsIds = [.. All.Select(WindowsId).OfType<string>().Distinct().Order(StringComparer.Ordinal)];

    private static readonly List<(string Standard, string Daylight)> NamePairs = [.. All.Select(NamesOf).Distinct()];

    public static IEnumerable<string> Zones() =>
        from zone in All
        let title = zone.DisplayName[(zone.DisplayName.IndexOf(')', StringComparison.Ordinal) + 2)..]
        let city = zone.Id[(zone.Id.LastIndexOf('/') + 1)..].Replace('_', ' ')
        select string.Join(
            '\t',
            zone.Id,
            Listed.Contains(zone.Id) ? "+" : zone.Id.Contains('/') ? "" : Target(zone.Id),
            WindowsId(zone) is { } id ? $"{WindowsIds.IndexOf(id)}" : "",
            NamePairs.IndexOf(NamesOf(zone)),
            title.Replace(zone.StandardName, "$", StringComparison.Ordinal)
                .Replace(zone.StandardName.Replace(" Standard", "", StringComparison.Ordinal), "%", StringComparison.Ordinal)
                .Replace(city, "@", StringComparison.Ordinal));

    public static IEnumerable<string> Names() => NamePairs.Select((names, index) => $"{index}\t{names.Standard}\t{names.Daylight}");

    public static IEnumerable<string> WindowsZones()
    {
        var regions = from first in Enumerable.Range('A', 26) from second in Enumerable.Range('A', 26) select $"{(char)first}{(char)second}";
        return WindowsIds.Select((id, index) => string.Join(
            '\t',
            [
                index.ToString(CultureInfo.InvariantCulture),
                id,
                IanaId(id, null),
                .. regions.Where(region => IanaId(id, region) != IanaId(id, null)).Select(region => $"{region}={IanaId(id, region)}"),
            ]));
    }

    private static string Target(string id) => Retired.GetValueOrDefault(id) ?? Source.Single(line => line is ["L", _, var link] && link == id)[1];

    private static (string, string) NamesOf(TimeZoneInfo zone) => (zone.StandardName, zone.DaylightName);

    private static string? WindowsId(TimeZoneInfo zone) => TimeZoneInfo.TryConvertIanaIdToWindowsId(zone.Id, out var id) ? id : null;

    private static string? IanaId(string windowsId, string? region) =>
        TimeZoneInfo.TryConvertWindowsIdToIanaId(windowsId, region, out var id) ? id : null;
}
