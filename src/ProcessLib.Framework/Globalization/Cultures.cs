using System.Globalization;

namespace ProcessLib.Framework.Globalization;

/// <summary>Answers the framework's questions to ICU about a culture from <see cref="CultureTable"/>. 1 is success, and 0 failure.</summary>
internal static unsafe class Cultures
{
    private const string Data = "System.Globalization.CultureData";

    [ReplacesImport("GlobalizationNative_GetLocaleInfoString")]
    public static int GetText(char* culture, uint kind, char* text, int room, char* language) => Copy(Find(culture, $"s{kind:x}"), text, room);

    [ReplacesImport("GlobalizationNative_GetLocaleTimeFormat")]
    public static int GetTimeFormat(char* culture, int isShort, char* text, int room) => Copy(Find(culture, isShort != 0 ? "t1" : "t0"), text, room);

    [ReplacesImport("GlobalizationNative_GetLocaleInfoInt")]
    public static int GetNumber(char* culture, uint kind, int* number) => Numbers(Find(culture, $"n{kind:x}")) is [var only] ? Set(number, only) : 0;

    [ReplacesImport("GlobalizationNative_GetLocaleInfoGroupingSizes")]
    public static int GetGrouping(char* culture, uint kind, int* first, int* second) =>
        Numbers(Find(culture, $"g{kind:x}")) is [var one, var other] ? Set(first, one) & Set(second, other) : 0;

    [ReplacesImport("GlobalizationNative_GetCalendars")]
    public static int GetCalendars(char* culture, ushort* ids, int room)
    {
        var all = Numbers(Find(culture, "c"));
        for (var index = 0; index < all.Length && index < room; index++)
            ids[index] = (ushort)all[index];
        return Math.Min(all.Length, room);
    }

    /// <returns>0 for success, 1 for failure, or 2 to ask for more room.</returns>
    [ReplacesImport("GlobalizationNative_GetCalendarInfo")]
    public static int GetCalendarText(char* culture, int calendar, int kind, char* text, int room) =>
        Find(culture, $"c{calendar:x}.{kind:x}") is not { } found ? 1 : Copy(found, text, room) == 1 ? 0 : 2;

    [ReplacesImport("GlobalizationNative_EnumCalendarInfo")]
    public static int GetCalendarList(nint callback, char* culture, int calendar, int kind, nint context)
    {
        if (Find(culture, $"c{calendar:x}.{kind:x}") is not { } list)
            return 0;
        foreach (var item in list.Split('|'))
        {
            fixed (char* text = item)
                ((delegate* unmanaged<int, int, void>)callback)((int)text, (int)context);
        }

        return 1;
    }

    [ReplacesImport("GlobalizationNative_IsPredefinedLocale")]
    public static int IsKnown(char* culture)
    {
        var parts = new CultureName(new string(culture)).Plain.ToLowerInvariant().Split('-');
        for (var index = 1; index < parts.Length; index++)
            parts[index] = parts[index].Length == 4 ? char.ToUpperInvariant(parts[index][0]) + parts[index][1..] : parts[index].ToUpperInvariant();
        return CultureTable.Has(string.Join('-', parts)) ? 1 : 0;
    }

    /// <summary>Each name follows its length. With no buffer, it gives the room that they need.</summary>
    [ReplacesImport("GlobalizationNative_GetLocales")]
    public static int List(char* text, int room)
    {
        var all = string.Concat(CultureTable.Listed.ConvertAll(name => (char)name.Length + name));
        all.TryCopyTo(new Span<char>(text, room));
        return all.Length;
    }

    // The browser's build asks JavaScript for names, at once.
    [Replaces(Data, "JSInitLocaleInfo")]
    public static void SkipNames(object data)
    {
    }

    [Replaces(Data, "JSGetNativeDisplayName")]
    public static string NativeName(object data, string culture, string language) => CultureTable.Find(culture, "s73")!;

    [Replaces(Data, "IcuGetLanguageDisplayName")]
    public static string DisplayName(object data, string name) =>
        CultureInfo.GetCultureInfo(name) is var culture && IsReadInEnglish ? culture.EnglishName : culture.NativeName;

    // The framework would swallow an exception from the method above.
    [Precedes("System.Globalization.CultureInfo", "get_DisplayName")]
    public static void RefuseOtherLanguages(CultureInfo culture)
    {
        if (!IsReadInEnglish && culture.Name != "" && culture.TwoLetterISOLanguageName != CultureInfo.CurrentUICulture.TwoLetterISOLanguageName)
            throw new PlatformNotSupportedException("A component names a culture only in English and in its own language. Use EnglishName or NativeName.");
    }

    public static bool IsReadInEnglish => CultureInfo.CurrentUICulture.Name is "" or "en" or ['e', 'n', '-', ..];

    private static string? Find(char* culture, string key) => CultureTable.Find(new string(culture), key);

    private static int[] Numbers(string? list) => Array.ConvertAll(list?.Split('|') ?? [], item => int.Parse(item, CultureInfo.InvariantCulture));

    private static int Set(int* place, int value)
    {
        *place = value;
        return 1;
    }

    private static int Copy(string? value, char* text, int room) => value is not null && (value + '\0').TryCopyTo(new Span<char>(text, room)) ? 1 : 0;
}
