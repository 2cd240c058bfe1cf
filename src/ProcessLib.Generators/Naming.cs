namespace ProcessLib.Generators;

/// <summary>Mirrors <c>ProcessLib.WireNaming</c>.</summary>
internal enum NamingStyle
{
    AsWritten,
    Snake,
    Camel,
    Pascal,
    Kebab,
    Lower,
}

internal static class Naming
{
    public static string Apply(NamingStyle style, string name) => style switch
    {
        NamingStyle.Snake => string.Join("_", Words(name)),
        NamingStyle.Kebab => string.Join("-", Words(name)),
        NamingStyle.Lower => string.Concat(Words(name)),
        NamingStyle.Pascal => string.Concat(Words(name).Select(Capitalize)),
        NamingStyle.Camel => string.Concat(Words(name).Select((word, i) => i == 0 ? word : Capitalize(word))),
        _ => name,
    };

    private static string Capitalize(string word) => char.ToUpperInvariant(word[0]) + word.Substring(1);

    /// <summary>The words of a name in any style, in lower case: <c>IOError2Go</c> has io, error2 and go.</summary>
    private static IEnumerable<string> Words(string name)
    {
        foreach (var part in name.Split(['_', '-', '.'], StringSplitOptions.RemoveEmptyEntries))
        {
            var start = 0;
            for (var i = 1; i <= part.Length; i++)
            {
                if (i < part.Length && !StartsWord(part, i))
                    continue;
                yield return part.Substring(start, i - start).ToLowerInvariant();
                start = i;
            }
        }
    }

    private static bool StartsWord(string text, int i) =>
        char.IsUpper(text[i]) && (!char.IsUpper(text[i - 1]) || (i + 1 < text.Length && char.IsLower(text[i + 1])));
}
