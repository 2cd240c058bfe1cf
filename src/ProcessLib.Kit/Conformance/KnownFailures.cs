using ProcessLib.Conformance;

namespace ProcessLib.Kit;

/// <summary>A file with a pattern on each line. A <c>#</c> begins a comment, which is the place for the reason.</summary>
internal static class KnownFailures
{
    public static CaseFilter Read(string path)
    {
        if (!File.Exists(path))
            throw new KitException($"There is no file {path}. Give --known-failures a text file with a rule or a case on each line.");

        // Patterns are ASCII, so without its NULs, UTF-16 that lacks a byte order mark reads as well as anything else.
        var lines = File.ReadAllText(path).Replace("\0", "").ReplaceLineEndings("\n").Split('\n');
        var patterns = lines
            .Select((text, index) => (Text: text.Split('#')[0].Trim(), Line: index + 1))
            .Where(line => line.Text.Length > 0)
            .ToList();
        var problems = patterns.Where(line => new CaseFilter([line.Text]).Unmatched.Count > 0)
            .Select(line => $"{path}:{line.Line}: '{line.Text}' matches no area, rule or case. `pkit conformance --list` shows them.")
            .ToList();
        return problems.Count == 0
            ? new CaseFilter(patterns.Select(line => line.Text))
            : throw new KitException(string.Join('\n', problems));
    }
}
