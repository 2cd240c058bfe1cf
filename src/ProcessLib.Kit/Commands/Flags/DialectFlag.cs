using System.CommandLine;

namespace ProcessLib.Kit;

internal static class DialectFlag
{
    public static Option<Dialect?> DialectOption(this Command command)
    {
        var dialects = Enum.GetValues<Dialect>()
            .ToDictionary(dialect => Json.Deserialize<string>(Json.Serialize(dialect)), dialect => (Dialect?)dialect);
        var names = string.Join(", ", dialects.Keys);
        return command
            .Option<Dialect?>(
                "--dialect",
                null,
                $"The runtime that the package was written for: {names} [default: by each component's import]",
                "NAME")
            .ParsedBy(text => dialects.GetValueOrDefault(text), $"one of {names}");
    }
}
