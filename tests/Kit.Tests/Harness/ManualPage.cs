using System.Text.RegularExpressions;

namespace ProcessLib.Kit.Tests;

/// <summary>A page of docs/, for a test that follows it.</summary>
internal sealed class ManualPage(string name)
{
    private readonly string _text = File.ReadAllText(Repository.PathOf($"docs/{name}.md"));

    /// <summary>Replaces what matches in a file, as the page's reader would.</summary>
    public static void Edit(string file, string pattern, string text) =>
        Files.Update(file, Regex.Replace(File.ReadAllText(file), pattern, _ => text));

    /// <summary>The text of a code block, counted from 0 among those of its language.</summary>
    public string Block(string language, int number = 0) => _text.Split("```" + language)[number + 1].Split("```")[0].Trim();
}
