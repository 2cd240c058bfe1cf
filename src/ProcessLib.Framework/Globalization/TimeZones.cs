using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// The names and other ids of time zones. Their rules are in the runtime, under the ids that have a slash.
/// </summary>
/// <remarks>
/// A row of <c>Zones</c> is an id; <c>+</c> if it is listed, or the id that it stands for; its keys in <c>WindowsZones</c> and
/// <c>ZoneNames</c>; and its title, in which <c>$</c> is the standard name, <c>%</c> that without "Standard", and <c>@</c> the city.
/// A row of <c>WindowsZones</c> is a key, the id, its usual zone, and <c>country=zone</c> for the others.
/// </remarks>
internal static unsafe partial class TimeZones
{
    private const string Type = "System.TimeZoneInfo";
    private const string Folder = "/usr/share/zoneinfo/";
    private const string UtcName = "Coordinated Universal Time";

    [FeatureSwitchDefinition("System.TimeZoneInfo.Invariant")]
    private static bool IsInvariant => AppContext.TryGetSwitch("System.TimeZoneInfo.Invariant", out var isSet) && isSet;

    private static ReadOnlySpan<byte> Zones => IsInvariant ? [] : Tables.Zones;

    private static ReadOnlySpan<byte> Names => IsInvariant ? [] : Tables.ZoneNames;

    private static ReadOnlySpan<byte> WindowsZones => IsInvariant ? [] : Tables.WindowsZones;

    [Replaces(Type, "TryLoadEmbeddedTzFile")]
    public static bool TryLoad(string path, out byte[]? data)
    {
        data = null;
        if (IsInvariant)
            return false;
        var id = path.StartsWith(Folder, StringComparison.Ordinal) ? path[Folder.Length..] : path;
        if (Tables.Row(Zones, id) is [_, { Length: > 1 } target, ..])
            id = target;
        var start = Bundled(Folder + id, out var length);
        data = start is null ? null : ZoneFile.WithFutureTransitions(new ReadOnlySpan<byte>(start, length));
        return data is not null;
    }

    [Replaces(Type, "GetTimeZoneIds")]
    public static IEnumerable<string> List() => IsInvariant ? ["UTC"] : Tables.Rows(Zones, 2).FindAll(row => row[1] == "+").ConvertAll(row => row[0]);

    [Replaces(Type, "TryConvertIanaIdToWindowsId")]
    public static bool TryGetWindowsId(string? id, bool allocate, out string? windowsId) =>
        (windowsId = Tables.Row(Zones, id ?? "") is [_, _, { Length: > 0 } key, ..] ? Tables.Row(WindowsZones, key)![1] : null) is not null;

    [Replaces(Type, "TryConvertWindowsIdToIanaId")]
    public static bool TryGetIanaId(string? windowsId, string? country, bool allocate, out string? id)
    {
        if ("UTC".Equals(windowsId, StringComparison.OrdinalIgnoreCase))
            windowsId = "UTC";
        id = Tables.RowWith(WindowsZones, $"\t{windowsId}\t") is not { } row || row[1] != windowsId
            ? null
            : Array.Find(row, field => field.StartsWith(country + "=", StringComparison.OrdinalIgnoreCase))?[3..] ?? row[2];
        return id is not null;
    }

    [Replaces(Type, "GetAlternativeId")]
    public static string? OtherId(string id, out bool isIana)
    {
        isIana = false;
        return TryGetIanaId(id, null, true, out var other) ? other : null;
    }

    [Replaces(Type, "CreateUtcTimeZone")]
    public static TimeZoneInfo Utc() => TimeZoneInfo.CreateCustomTimeZone("UTC", TimeSpan.Zero, $"(UTC) {UtcName}", UtcName);

    [Follows(Type, "PopulateStandardDisplayName")]
    public static string StandardName(string abbreviation, TimeZoneInfo zone) => Name(zone, 1) ?? abbreviation;

    [Follows(Type, "PopulateDaylightDisplayName")]
    public static string DaylightName(string abbreviation, TimeZoneInfo zone) => Name(zone, 2) ?? abbreviation;

    /// <param name="plain">The offset in brackets, and the id.</param>
    /// <param name="zone">The zone.</param>
    [Follows(Type, "PopulateDisplayName")]
    public static string DisplayName(string plain, TimeZoneInfo zone) => RowOf(zone) is [var id, .., var title]
        ? plain[..(plain.IndexOf(')') + 2)] + title
            .Replace("$", zone.StandardName, StringComparison.Ordinal)
            .Replace("%", zone.StandardName.Replace(" Standard", "", StringComparison.Ordinal), StringComparison.Ordinal)
            .Replace("@", id[(id.LastIndexOf('/') + 1)..].Replace('_', ' '), StringComparison.Ordinal)
        : plain;

    private static string? Name(TimeZoneInfo zone, int field) => RowOf(zone) is [_, _, _, var key, _] ? Tables.Row(Names, key)![field] : null;

    private static string[]? RowOf(TimeZoneInfo zone) => Tables.Row(Zones, zone.HasIanaId ? zone.Id : OtherId(zone.Id, out _) ?? zone.Id);

    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_GetTimeZoneData", StringMarshalling = StringMarshalling.Utf8)]
    private static partial byte* Bundled(string path, out int length);
}
