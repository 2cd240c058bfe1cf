using System.Globalization;
using System.Text.RegularExpressions;

namespace BaseLibrary;

public static partial class RegexCases
{
    private const string Pattern = @"(?<word>\p{L}+)-(?<number>\d{2,})\b";
    private const string Input = "a-1 Über-42, x-٣٤ tea-007";

    [GeneratedRegex(Pattern, RegexOptions.IgnoreCase)]
    private static partial Regex Generated { get; }

    public static string Interpreted() => Swap(new(Pattern));

    public static string Compiled() => Swap(new(Pattern, RegexOptions.Compiled));

    public static string Non_backtracking() => Swap(new(Pattern, RegexOptions.NonBacktracking));

    public static string Source_generated() => Swap(Generated);

    public static string Compiled_with_hard_constructs() => Show(
        new[] { @"^(?:(?<o>\()|(?<-o>\))|\w)*(?(o)(?!))$", @"(?<=\()(\w)\1", @"(?i)cat|dog|AA", @"(?>\w+?)\)+$", @"[a-z-[aeiou]]+" }
            .Select(pattern => Regex.Match("(aa(bc))", pattern, RegexOptions.Compiled).Value));

    public static string Casing_follows_the_culture()
    {
        CultureInfo.CurrentCulture = new("tr-TR");
        return Show(Regex.IsMatch("I", "i", RegexOptions.IgnoreCase), Regex.IsMatch("İ", "i", RegexOptions.IgnoreCase));
    }

    public static string Timeout() => Show(Throws<RegexMatchTimeoutException>(
        () => Regex.IsMatch(new string('a', 60) + "!", @"^(\w+\s?)+$", RegexOptions.None, TimeSpan.FromMilliseconds(5))));

    public static string Bad_pattern() => Throws<RegexParseException>(() => Regex.IsMatch("", string.Concat("(", "a"))).Message;

    public static string Deep_nesting() =>
        Show(new Regex(new string('(', 1000) + "a" + new string(')', 1000), RegexOptions.Compiled).Match("a").Groups.Count);

    private static string Swap(Regex regex) => Hot(() => regex.Replace(Input, "${number}:${word}"));
}
