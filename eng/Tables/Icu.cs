using System.Runtime.InteropServices;

namespace Tables;

/// <summary>The functions through which .NET asks ICU about a culture. A component answers the same questions from the table.</summary>
internal static unsafe partial class Icu
{
    private const string Library = "libSystem.Globalization.Native";
    private const int Room = 256;

    public static string Version => $"{GlobalizationNative_GetICUVersion() >> 24}";

    public static string? Text(string culture, int kind)
    {
        var text = stackalloc char[Room];
        return GlobalizationNative_GetLocaleInfoString(culture, kind, text, Room, null) != 0 ? new string(text) : null;
    }

    public static string? Number(string culture, int kind) =>
        GlobalizationNative_GetLocaleInfoInt(culture, kind, out var number) != 0 ? $"{number}" : null;

    public static string? Grouping(string culture, int kind) =>
        GlobalizationNative_GetLocaleInfoGroupingSizes(culture, kind, out var first, out var second) != 0 ? $"{first}|{second}" : null;

    public static string? TimeFormat(string culture, int isShort)
    {
        var text = stackalloc char[Room];
        return GlobalizationNative_GetLocaleTimeFormat(culture, isShort, text, Room) != 0 ? new string(text) : null;
    }

    public static ushort[] Calendars(string culture)
    {
        var ids = stackalloc ushort[Room];
        return new Span<ushort>(ids, GlobalizationNative_GetCalendars(culture, ids, Room)).ToArray();
    }

    public static string? CalendarText(string culture, ushort calendar, int kind)
    {
        var text = stackalloc char[Room];
        return GlobalizationNative_GetCalendarInfo(culture, calendar, kind, text, Room) == 0 ? new string(text) : null;
    }

    public static List<string> CalendarList(string culture, ushort calendar, int kind)
    {
        List<string> items = [];
        using var handle = new GCHandle<List<string>>(items);
        _ = GlobalizationNative_EnumCalendarInfo(&Add, culture, calendar, kind, GCHandle<List<string>>.ToIntPtr(handle));
        return items;

        [UnmanagedCallersOnly]
        static void Add(char* item, nint list) => GCHandle<List<string>>.FromIntPtr(list).Target.Add(new string(item));
    }

    [LibraryImport(Library)]
    private static partial int GlobalizationNative_GetICUVersion();

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetLocaleInfoString(string culture, int kind, char* text, int room, string? language);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetLocaleInfoInt(string culture, int kind, out int number);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetLocaleInfoGroupingSizes(string culture, int kind, out int first, out int second);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetLocaleTimeFormat(string culture, int isShort, char* text, int room);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetCalendars(string culture, ushort* ids, int room);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_GetCalendarInfo(string culture, ushort calendar, int kind, char* text, int room);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GlobalizationNative_EnumCalendarInfo(
        delegate* unmanaged<char*, nint, void> add, string culture, ushort calendar, int kind, nint context);
}
