namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that print text, and that name other scripts (SCR-1, SCR-2).</summary>
internal static class TextScripts
{
    public static BuiltInScript Echo { get; } = new("echo TEXT", "Prints the text.", (_, text) => text);

    public static BuiltInScript Alias { get; } = new(
        "alias [NAME [ID]]",
        "Makes NAME stand for the script name:package:publisher, also after a reboot. Without an ID, removes the alias. Alone, lists them.",
        RunAlias);

    /// <summary>Asks the terminal, whose state they are.</summary>
    public static Dictionary<string, ProcessId> GetAliases(ProcessContext process) => process
        .Call<TerminalRequest, TerminalResponse.ListAliases>(
            process.Local(TerminalProcess.Id), new TerminalRequest.ListAliases(), Timeout.InfiniteTimeSpan)
        .Scripts;

    private static string? RunAlias(ProcessContext process, string arguments)
    {
        var words = Words.Split(arguments).ConvertAll(word => word.Text);
        if (words.Count == 0)
            return string.Join('\n', GetAliases(process).Select(alias => $"{alias.Key} {alias.Value}").Order(StringComparer.Ordinal));
        if (words.Count > 2
            || words[0].Length == 0
            || words[0].Any(c => c == '|' || char.IsWhiteSpace(c))
            || (words is [_, var id] && !Aliases.TryParseScript(id, out _)))
            return null;

        // The terminal prints what it did.
        var body = Json.Serialize<TerminalRequest>(new TerminalRequest.EditAlias(words[0], words.ElementAtOrDefault(1)));
        process.Call(new Request(process.Local(TerminalProcess.Id), body), Timeout.InfiniteTimeSpan);
        return words.Count == 2 ? "alias set" : "";
    }
}
