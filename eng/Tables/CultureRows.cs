using System.Globalization;

namespace Tables;

/// <summary>Makes the rows that <c>CultureTable</c> reads, and whose form it describes.</summary>
internal static class CultureRows
{
    private const ushort Gregorian = 1;
    private const ushort Japanese = 3;

    // The numbers of .NET's LocaleStringData and LocaleNumberData, but for those that a culture's name gives.
    private static readonly int[] Texts =
    [
        0x4, 0x8, 0xc, 0xe, 0xf, 0x13, 0x14, 0x15, 0x16, 0x17, 0x28, 0x29, 0x50, 0x51, 0x67, 0x68, 0x69, 0x6a, 0x72, 0x73, 0x76, 0x77,
        0x1001, 0x1002, 0x1007, 0x1008,
    ];

    private static readonly int[] Numbers = [0xd, 0x11, 0x19, 0x1b, 0x1c, 0x70, 0x74, 0x75, 0x100c, 0x100d, 0x1010];

    // ICU knows these by other names, and so does not list them.
    private static readonly string[] Aliases =
    [
        "az-AZ", "bs-BA", "ff-SN", "in", "in-ID", "iw", "iw-IL", "ks-IN", "mni-IN", "mo", "no-NO", "pa-IN", "pa-PK", "sat-IN", "sd-IN",
        "sd-PK", "sh", "shi-MA", "sr-BA", "sr-ME", "sr-RS", "sr-XK", "su-ID", "tl", "tl-PH", "uz-AF", "uz-UZ", "vai-LR", "yue-CN", "yue-HK",
        "zh-CN", "zh-HK", "zh-MO", "zh-SG", "zh-TW",
    ];

    public static IEnumerable<string> Read()
    {
        var listed = CultureInfo.GetCultures(CultureTypes.AllCultures).Select(culture => culture.Name).ToHashSet();
        var all = listed.Union(Aliases).Order(StringComparer.Ordinal).ToDictionary(name => name, Describe);
        var known = new Dictionary<string, Dictionary<string, string>>();
        foreach (var (name, facts) in all)
        {
            // Any earlier row can be the base. The nearest is most often the parent, or a neighbour in the same language.
            var nearest = known.Keys.MinBy(other => Length(Changes(facts, known[other])) + other.Length);
            var changes = Changes(facts, nearest is null ? [] : known[nearest]);
            yield return string.Join('\t', [name, (listed.Contains(name) ? "" : "*") + nearest, .. changes.Select(fact => $"{fact.Key}={fact.Value}")]);
            known[name] = new(nearest is null ? [] : known[nearest]);
            foreach (var (key, value) in changes)
                known[name][key] = value;
        }
    }

    private static int Length(List<KeyValuePair<string, string>> facts) => facts.Sum(fact => fact.Key.Length + fact.Value.Length + 2);

    private static List<KeyValuePair<string, string>> Changes(Dictionary<string, string> facts, Dictionary<string, string> basis) =>
        [.. facts.Where(fact => basis.GetValueOrDefault(fact.Key) != fact.Value)];

    private static Dictionary<string, string> Describe(string name)
    {
        // .NET passes no name for the invariant culture, so its row is free to hold what ICU gives a language that it does not know.
        var culture = name == "" ? "qaa" : name;
        Dictionary<string, string> facts = [];
        foreach (var kind in Texts)
            facts[$"s{kind:x}"] = Icu.Text(culture, kind) ?? "";
        foreach (var kind in Numbers)
            facts[$"n{kind:x}"] = Icu.Number(culture, kind) ?? "0";
        foreach (var kind in (int[])[0x10, 0x18])
            facts[$"g{kind:x}"] = Icu.Grouping(culture, kind) ?? "0|0";
        foreach (var isShort in (int[])[0, 1])
            facts[$"t{isShort}"] = Icu.TimeFormat(culture, isShort) ?? "";
        if (name == "")
            facts["s4"] = facts["s1001"] = facts["s72"] = facts["s73"] = "";
        LeaveOutIfComposed(facts, "s72", facts["s1001"], facts["s1002"]);
        LeaveOutIfComposed(facts, "s73", facts["s4"], facts["s8"]);

        var calendars = Icu.Calendars(culture);
        facts["c"] = string.Join('|', calendars);
        foreach (var calendar in calendars.Union([Gregorian]))
            DescribeCalendar(facts, culture, calendar);
        facts["o"] = Order(culture);
        return facts;
    }

    private static void LeaveOutIfComposed(Dictionary<string, string> facts, string key, string language, string country)
    {
        if (facts[key] == (country == "" ? language : $"{language} ({country})"))
            facts[key] = "";
    }

    // The kinds are the numbers of .NET's CalendarDataType.
    private static void DescribeCalendar(Dictionary<string, string> facts, string culture, ushort calendar)
    {
        var texts = new Dictionary<int, string>();
        foreach (var kind in Enumerable.Range(1, 14))
        {
            var items = kind <= 2 ? [Icu.CalendarText(culture, calendar, kind) ?? ""] : Icu.CalendarList(culture, calendar, kind).Distinct(kind);
            texts[kind] = string.Join('|', kind >= 13 && calendar != Japanese ? items.TakeLast(1) : items);
            facts[$"c{calendar:x}.{kind:x}"] = kind switch
            {
                11 or 12 when texts[kind] == texts[kind - 3] => $"^c{calendar:x}.{kind - 3:x}",
                6 or 7 or 10 when calendar != Gregorian && texts[kind] == string.Join('|', Icu.CalendarList(culture, Gregorian, kind)) => $"^c1.{kind:x}",
                _ => texts[kind],
            };
        }
    }

    // .NET drops repeated patterns too.
    private static List<string> Distinct(this List<string> items, int kind) => kind is 3 or 4 or 5 ? [.. items.Distinct()] : items;

    /// <summary>Whether the culture orders ASCII in its own way, or only other text, or nothing.</summary>
    private static string Order(string culture)
    {
        var (own, usual) = (CompareInfo.GetCompareInfo(culture), CompareInfo.GetCompareInfo("en"));
        var ascii = Enumerable.Range(' ', 95).Select(value => $"{(char)value}").ToList();
        var letters = ascii.FindAll(letter => char.IsAsciiLetterLower(letter[0]));
        var others = Enumerable.Range(0xa0, 0x3400).Concat([0x4e00, 0x4e2d, 0x963f, 0xac00, 0x1e900]).Select(char.ConvertFromUtf32);
        return Differs([.. ascii, .. letters.SelectMany(_ => letters, string.Concat)]) ? "all" : Differs([.. ascii, .. others]) ? "other" : "";

        bool Differs(List<string> texts) => !Sorted(texts, own).SequenceEqual(Sorted(texts, usual));

        static IEnumerable<string> Sorted(List<string> texts, CompareInfo order) =>
            texts.OrderBy(text => Convert.ToHexString(order.GetSortKey(text).KeyData), StringComparer.Ordinal);
    }
}
