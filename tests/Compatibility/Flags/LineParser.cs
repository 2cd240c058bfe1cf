using System.CommandLine;
using System.CommandLine.Parsing;

namespace Compatibility;

/// <summary>Judges command lines as pkit does.</summary>
internal sealed class LineParser(Command root)
{
    public string? FindProblem(string[] line)
    {
        var result = root.Parse(line);
        if (result.Errors is [var error, ..])
            return error.Message;

        // A command that takes any text would take a flag that it no longer has for that text.
        return result.Tokens.FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith('-')) is { } stray
            ? $"There is no option {stray.Value}."
            : null;
    }
}
