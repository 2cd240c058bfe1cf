using System.CommandLine;

namespace ProcessLib.Kit;

/// <summary>One of pkit's commands. It adds its options in its constructor, and is listed in <see cref="Cli"/>.</summary>
internal abstract class KitCommand : Command
{
    protected KitCommand(string name, string? alias, string description)
        : base(name, description)
    {
        if (alias is not null)
            Aliases.Add(alias);
    }

    /// <summary>Command lines for its help.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>Gives the exit code. A failure that the user can mend is a <see cref="KitException"/>.</summary>
    public abstract Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping);
}

/// <summary>Lets a command declare an option and keep it in one expression.</summary>
internal static class Declaring
{
    public static Option<T> Option<T>(this Command command, string name, string? alias, string description, string? valueName = null)
    {
        var option = new Option<T>(name, alias is null ? [] : [alias]) { Description = description, HelpName = valueName };
        command.Add(option);
        return option;
    }

    public static Option<T> Default<T>(this Option<T> option, T value)
    {
        option.DefaultValueFactory = _ => value;
        return option;
    }

    /// <summary>
    /// Parses the option's value. Where <paramref name="parse"/> gives null, the user is told what is <paramref name="expected"/>.
    /// </summary>
    public static Option<T> ParsedBy<T>(this Option<T> option, Func<string, T?> parse, string expected)
    {
        option.CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            var value = parse(text);
            if (value is null)
                result.AddError($"{option.Name} takes {expected}, not '{text}'.");
            return value;
        };
        return option;
    }

    public static Option<int?> Within(this Option<int?> option, int lowest, int highest) =>
        option.ParsedBy(
            text => int.TryParse(text, out var number) && number >= lowest && number <= highest ? number : null,
            $"a number from {lowest} to {highest}");

    /// <summary>Gives a path, which may not be empty.</summary>
    public static Option<string> PathOption(this Command command, string name, string? alias, string description, string valueName) =>
        command.Option<string>(name, alias, description, valueName).ParsedBy(text => text.Length > 0 ? text : null, "a path");

    public static Option<PackageId> PackageIdOption(this Command command) =>
        command.Option<PackageId>("--package-id", null, "The package's id, for a zip or a folder with no metadata.json", "NAME:PUBLISHER")
            .ParsedBy(text => PackageId.TryParse(text, out var id) ? id : null, "an id such as chat:template.os");

    public static Option<bool> InProcessOption(this Command command) =>
        command.Option<bool>("--in-process", null, "Run the C# inside pkit and build no components: quicker, and a debugger works");

    public static Argument<T> Argument<T>(this Command command, string name, string description, ArgumentArity? arity = null)
    {
        var argument = new Argument<T>(name) { Description = description };
        if (arity is { } count)
            argument.Arity = count;
        command.Add(argument);
        return argument;
    }

    /// <summary>The package's folder, which is the current one unless it is given.</summary>
    public static Argument<string> FolderArgument(this Command command, string description = "The package's folder")
    {
        var folder = command.Argument<string>("DIR", description).AsPath();
        folder.DefaultValueFactory = _ => ".";
        return folder;
    }

    /// <summary>Refuses what cannot be meant as a path. The parser would take a mistyped option for one.</summary>
    public static Argument<T> AsPath<T>(this Argument<T> argument)
    {
        argument.Validators.Add(result =>
        {
            foreach (var text in result.Tokens.Select(token => token.Value).Where(text => text is "" or ['-', ..]))
                result.AddError(
                    text.Length == 0 ? $"{argument.Name} is empty. For the current folder, give a dot." : $"There is no option {text}.");
        });
        return argument;
    }
}
