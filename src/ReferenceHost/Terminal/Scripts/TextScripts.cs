using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that print text, and that name other scripts (SCR-1 to SCR-3, SCR-12).</summary>
internal static class TextScripts
{
    public static BuiltInScript Echo { get; } = new("echo TEXT", "Prints the text.", (_, text) => text);

    public static BuiltInScript Alias { get; } = new(
        "alias NAME [ID]",
        "Makes NAME stand for the script name:package:publisher, also after a reboot. Without an ID, removes the alias.",
        RunAlias);

    public static BuiltInScript Cat { get; } = new("cat PATH", "Prints a file of the VFS, such as /terminal:sys/pkg/scripts.json.", RunCat)
    {
        Entry = new() { RequestCapabilities = [new(SystemProcesses.Vfs), new(SystemProcesses.Vfs, """{"root":true}""")] },
    };

    public static BuiltInScript Help { get; } = new("help [NAME]", "Describes every command, or one.", RunHelp);

    private static string? RunAlias(ProcessContext process, string arguments)
    {
        var words = TerminalLine.Words(arguments).ConvertAll(word => word.Text);
        if (words.Count is not (1 or 2)
            || words[0].Length == 0
            || words[0].Any(c => c == '|' || char.IsWhiteSpace(c))
            || (words is [_, var id] && !Aliases.TryParseScript(id, out _)))
            return null;

        // The terminal prints what it did.
        var body = Json.Serialize<TerminalRequest>(new TerminalRequest.EditAlias(words[0], words.ElementAtOrDefault(1)));
        process.Call(new Request(process.Local(TerminalProcess.Id), body), Timeout.InfiniteTimeSpan);
        return words.Count == 2 ? "alias set" : "";
    }

    private static string? RunCat(ProcessContext process, string arguments)
    {
        var path = TerminalLine.Words(arguments) is [var only] ? only.Text : arguments.Trim();
        try
        {
            return path.Length == 0 ? null : Encoding.UTF8.GetString(process.Vfs.File(path).ReadAllBytes());
        }
        catch (Exception e) when (e is VfsException or ArgumentException)
        {
            throw new ScriptException($"failed to read file {path} from VFS. {e.Message}");
        }
    }

    private static string RunHelp(ProcessContext process, string arguments)
    {
        var name = arguments.Trim();
        if (name.Length > 0)
        {
            return BuiltInScripts.All.FirstOrDefault(script => script.Name == name || script.OtherAliases.Contains(name))?.Help
                ?? throw new ScriptException($"No help found for command {name}");
        }

        return string.Join('\n', BuiltInScripts.All.OrderBy(script => script.Name, StringComparer.Ordinal).Select(script => script.Help)) +
            "\n\nA package's script is name:package:publisher. In a |N b, the output of a, due within N seconds (5), ends b's arguments.";
    }
}
