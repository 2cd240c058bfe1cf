using System.CommandLine;

namespace Compatibility;

/// <summary>Finds command lines that a pkit accepts: for each name of each command, argument and option.</summary>
internal sealed class AcceptedLines(LineParser parser)
{
    // Each option is tried with these, and with the words of its own help, which name its choices.
    private static readonly string[] Values =
    [
        "0", "1", "3", "24", "500", "65535", "name", "fake2.dev", "a,my-b", "a/path", "chat:template.os", "vfs", "MSG-*",
        "localhost:1", "http://localhost:1", "ws://localhost:1", "10=ws://localhost:1",
    ];

    public IEnumerable<string[]> Of(Command command, string[] path)
    {
        string[] shortest = [.. path, .. ArgumentsOf(command, argument => argument.Arity.MinimumNumberOfValues)];
        string[] longest = [.. path, .. ArgumentsOf(command, argument => Math.Min(argument.Arity.MaximumNumberOfValues, 2))];
        IEnumerable<string[]> bare = command.Subcommands.Count == 0 ? Accepted([shortest, longest]) : [];
        return
        [
            .. bare,
            .. command.Options.SelectMany(
                option => option.Aliases.Prepend(option.Name).SelectMany(name => Of(command, option, name, longest))),
            .. command.Subcommands.SelectMany(child => child.Aliases.Prepend(child.Name).SelectMany(name => Of(child, [.. path, name]))),
        ];
    }

    private static IEnumerable<string> ArgumentsOf(Command command, Func<Argument, int> count) =>
        command.Arguments.SelectMany(argument => Enumerable.Repeat("chat:template.os", count(argument)));

    private static IEnumerable<string[]> UsesOf(Option option, string name)
    {
        if (option.Arity.MinimumNumberOfValues == 0)
            return [[name]];
        var words = (option.Description ?? "").Split([' ', '\n', ',', ':', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
        var values = Values.Concat(words.Where(word => char.IsAsciiLetter(word[0]))).Distinct();
        return values.Select(value => option.Arity.MaximumNumberOfValues > 1 ? [name, value, name, value] : new[] { name, value });
    }

    private List<string[]> Of(Command command, Option option, string name, string[] start)
    {
        // Some options are valid only beside another.
        var companions = command.Options.Where(other => other != option && other.Arity.MinimumNumberOfValues > 0)
            .SelectMany(other => UsesOf(other, other.Name)).Prepend([]);
        return companions
            .Select(companion => Accepted(UsesOf(option, name).Select(use => (string[])[.. start, .. companion, .. use])))
            .FirstOrDefault(lines => lines.Count > 0)
            ?? throw new InvalidOperationException($"{command.Name} {name} took no value. Add one for it to {nameof(Values)}.");
    }

    private List<string[]> Accepted(IEnumerable<string[]> lines) => [.. lines.Where(line => parser.FindProblem(line) is null)];
}
