using System.Globalization;
using System.Text;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// The browser's ICU has the alphabetical order of the larger languages, and silently uses the common order for the rest. This refuses
/// instead, for text that might come out otherwise on the desktop. A culture's fact <c>o</c> says which text that is.
/// </summary>
internal static class Collation
{
    private const string Ordered =
        " am ar bg bn ca cs da el es et fa fi fil fr gu he hi hr hu ja kn ko lt lv ml mr nb no pl ro ru sk sl sr sv ta te th tr uk vi ";

    // Null until a program has used such a culture. True if the order of ASCII differs too.
    private static Dictionary<string, bool>? s_lacking;

    [Precedes("System.Globalization.CompareInfo", "IcuInitSortHandle")]
    public static void Note(CompareInfo order, string name)
    {
        if (name == "")
            return;
        var isOwn = !Ordered.Contains($" {new CultureName(name).Language} ", StringComparison.Ordinal);
        if ((name.Contains("collation=", StringComparison.Ordinal) ? "other" : isOwn ? CultureTable.Find(name, "o") : "") is { Length: > 0 } texts)
            (s_lacking ??= [])[order.Name] = texts == "all";
    }

    // The framework compares without case to recognise a month's name, for which any order will do.
    [Precedes("System.Globalization.CompareInfo", "IcuCompareString")]
    public static void Check(CompareInfo order, ReadOnlySpan<char> left, ReadOnlySpan<char> right, CompareOptions options)
    {
        if (s_lacking is not null && options != CompareOptions.IgnoreCase)
            Refuse(order, left, right);
    }

    [Precedes("System.CultureAwareComparer", "Compare")]
    public static void Check(StringComparer comparer, string? left, string? right)
    {
        if (s_lacking is not null && StringComparer.IsWellKnownCultureAwareComparer(comparer, out var order, out _))
            Refuse(order, left, right);
    }

    [Precedes("System.String", "Compare")]
    public static void Check(string? left, string? right, CultureInfo? culture, CompareOptions options)
    {
        if (s_lacking is not null && options < CompareOptions.OrdinalIgnoreCase)
            Refuse((culture ?? CultureInfo.CurrentCulture).CompareInfo, left, right);
    }

    [Precedes("System.Globalization.CompareInfo", "IcuCreateSortKey")]
    public static void Check(CompareInfo order, string text, CompareOptions options)
    {
        if (s_lacking is not null)
            Refuse(order, text, "");
    }

    private static void Refuse(CompareInfo order, ReadOnlySpan<char> left, ReadOnlySpan<char> right)
    {
        if (s_lacking!.TryGetValue(order.Name, out var isAsciiToo) && !left.SequenceEqual(right) && (isAsciiToo || !Ascii.IsValid(left) || !Ascii.IsValid(right)))
        {
            throw new PlatformNotSupportedException(
                $"A component lacks the alphabetical order of {order.Name}. Sort with StringComparer.InvariantCulture, or by a key of your own.");
        }
    }
}
