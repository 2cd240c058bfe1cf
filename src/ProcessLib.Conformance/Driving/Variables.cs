using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Conformance;

/// <summary>
/// Lets a case spell out bytes that hold names made at run time. In any text, <c>&lt;name&gt;</c> is a variable.
/// In an expectation, <c>…</c> matches anything, <c>&lt;?name&gt;</c> matches anything and keeps it, and all else must be equal.
/// </summary>
internal sealed partial class Variables
{
    private static readonly string Anything = ((Bytes)"…").Raw;

    private readonly ConcurrentDictionary<string, string> _values = new();

    public string this[string name]
    {
        get =>
            _values.TryGetValue(name, out var value) ? value : throw new InvalidOperationException($"The case has no variable <{name}>.");
        set => _values[name] = Fill(value);
    }

    /// <summary>Shows bytes on one line, without control characters.</summary>
    public static string Show(Bytes? bytes)
    {
        const int Longest = 700;
        var raw = (bytes?.Raw ?? None).Replace(Anything, "...", StringComparison.Ordinal);
        var shown = string.Concat(raw.Take(Longest).Select(each => each is >= ' ' and <= '~' ? each.ToString() : $"\\x{(int)each:x2}"));
        return raw.Length > Longest ? $"{shown} ({raw.Length} bytes)" : shown;
    }

    public string Fill(string text) => Variable().Replace(text, match => this[match.Groups[1].Value]);

    public Bytes Fill(Bytes bytes) => bytes.IsTemplate ? new Bytes(Fill(bytes.Raw)) : bytes;

    /// <summary>MessagePack, written as bytes in hex and strings in single quotes, such as <c>81 'GetPeer' 'a.os'</c>.</summary>
    public Bytes Packed(string notation) => new(string.Concat(PackedWord().Matches(notation).Select(word => word.Value switch
    {
        ['\'', .. var text, '\''] => Fill((Bytes)text).Raw is var raw && raw.Length < 32
            ? $"{(char)(0xa0 + raw.Length)}{raw}"
            : $"\xd9{(char)raw.Length}{raw}",
        ['<', ..] or "…" => Fill((Bytes)word.Value).Raw,
        var digits => Hex(digits).Raw,
    })));

    public void Expect(string what, Bytes? actual, Bytes expected) => Require(
        Matches(actual ?? None, expected), $"{what}\n  expected: {Show(Fill(expected))}\n  but was:  {Show(actual)}");

    public bool Matches(Bytes actual, Bytes expected)
    {
        var literal = Fill(expected).Raw;
        if (!literal.Contains(Anything, StringComparison.Ordinal) && !Capture().IsMatch(literal))
            return literal == actual.Raw;
        var pattern = new StringBuilder(@"\A");
        foreach (var (index, part) in Capture().Split(literal).Index())
            pattern.Append(index % 2 == 1 ? $"(?<{part}>.+?)" : string.Join(".*?", part.Split(Anything).Select(Regex.Escape)));
        var match = new Regex(pattern.Append(@"\z").ToString(), RegexOptions.Singleline, TimeSpan.FromSeconds(30)).Match(actual.Raw);
        foreach (var group in match.Groups.Values.Skip(1).Where(group => group.Success))
            _values[group.Name] = group.Value;
        return match.Success;
    }

    [GeneratedRegex("<(@?[a-zA-Z]+)>")]
    private static partial Regex Variable();

    [GeneratedRegex(@"<\?([a-z]+)>")]
    private static partial Regex Capture();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex PackedWord();
}
