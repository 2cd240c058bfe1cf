namespace ProcessLib.Framework.Globalization;

/// <summary>The eras of Japan's calendar. Asking ICU for them would keep all of its calendars and formats in every component.</summary>
internal static unsafe class JapaneseEras
{
    private const int Latest = 236;

    // Year, month and day, from the latest back. The framework reads them until one begins before its calendar does.
    private static ReadOnlySpan<int> Starts => [2019, 5, 1, 1989, 1, 8, 1926, 12, 25, 1912, 7, 30, 1868, 9, 8, 1865, 4, 7];

    [ReplacesImport("GlobalizationNative_GetLatestJapaneseEra")]
    public static int GetLatest() => Latest;

    [ReplacesImport("GlobalizationNative_GetJapaneseEraStartDate")]
    public static int GetStart(int era, int* year, int* month, int* day)
    {
        var start = Starts[((Latest - era) * 3)..];
        (*year, *month, *day) = (start[0], start[1], start[2]);
        return 1;
    }
}
