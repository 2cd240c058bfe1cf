using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// The facts of a culture. A row is its name; the name of a row that it differs little from, after <c>*</c> if it is only an alias; and
/// its differences, as <c>key=value</c>. A key is a letter and .NET's number for the fact, in hex: <c>s</c> for text, <c>n</c> for a
/// number, <c>g</c> for a grouping, <c>t</c> for a time format, and <c>c</c> for a calendar's. Lists are joined by <c>|</c>, and
/// <c>^key</c> stands for another fact.
/// </summary>
internal static class CultureTable
{
    // The country's name, code and currency; its units; and its weeks.
    private static readonly string[] CountryKeys = ["s8", "s14", "s15", "s68", "s1002", "s1007", "s1008", "nd", "n19", "n100c", "n100d"];

    // Names can come from outside, and there is no end to those that are well formed.
    private const int MaxCached = 64;

    private static readonly Dictionary<string, Dictionary<string, string>> Cache = [];

    [FeatureSwitchDefinition("System.Globalization.Invariant")]
    private static bool IsInvariant => AppContext.TryGetSwitch("System.Globalization.Invariant", out var isSet) && isSet;

    // The framework then asks nothing, but the trimmer cannot see that.
    private static ReadOnlySpan<byte> Table => IsInvariant ? [] : Tables.Cultures;

    public static List<string> Listed =>
        Tables.Rows(Table, 2).FindAll(row => row[0] != "" && !row[1].StartsWith('*')).ConvertAll(row => row[0]);

    public static bool Has(string name) => Tables.Row(Table, name) is not null;

    public static string? Find(string name, string key)
    {
        if (!Cache.TryGetValue(name, out var facts))
        {
            if (Cache.Count == MaxCached)
                Cache.Clear();
            Cache[name] = facts = Resolve(new CultureName(name));
        }

        return facts.GetValueOrDefault(key) is var value && value is ['^', .. var other] ? facts[other] : value;
    }

    /// <summary>A name with no row takes after its nearest parent, and after any culture of its country.</summary>
    private static Dictionary<string, string> Resolve(CultureName name)
    {
        var known = name.Plain;
        while (!Has(known))
            known = new CultureName(known).Parent;
        var facts = Read(known);
        if (known == "")
            facts["s4"] = facts["s1001"] = name.Language;
        if (known != name.Plain)
            facts["s72"] = facts["s73"] = "";
        if (new CultureName(known).Country != name.Country)
        {
            var country = Tables.RowWith(Table, $"-{name.Country}\t") is [var other, ..] && new CultureName(other).Country == name.Country
                ? Read(other)
                : null;
            facts["s8"] = facts["s1002"] = name.Country;
            foreach (var key in country is null ? [] : CountryKeys)
                facts[key] = country![key];
        }

        (facts["s59"], facts["s5a"], facts["s6d"]) = (name.Language, name.Country, name.Parent);
        return facts;
    }

    private static Dictionary<string, string> Read(string name)
    {
        var row = Tables.Row(Table, name)!;
        var facts = name == "" ? [] : Read(row[1].TrimStart('*'));
        foreach (var fact in row.AsSpan(2))
            facts[fact[..fact.IndexOf('=')]] = fact[(fact.IndexOf('=') + 1)..];
        return facts;
    }
}
