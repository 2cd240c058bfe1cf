namespace ProcessLib.ReferenceHost;

/// <summary>A request body for the terminal, from a script of its own package (TRM-6).</summary>
[Wire]
internal abstract record TerminalRequest
{
    public sealed record EditAlias(string Alias, string? Process) : TerminalRequest;

    public sealed record ListAliases : TerminalRequest;
}

[Wire]
internal abstract record TerminalResponse
{
    [WireTuple]
    public sealed record EditAlias(AliasOutcome Outcome) : TerminalResponse;

    [WireTuple]
    public sealed record ListAliases(Dictionary<string, ProcessId> Scripts) : TerminalResponse;
}

[Wire]
internal enum AliasOutcome
{
    AliasSet,
    AliasRemoved,
    AliasNotFound,
    InvalidProcessId,
}

/// <summary>The terminal's short names for scripts, which are its state.</summary>
internal sealed class Aliases
{
    private readonly Dictionary<string, ProcessId> _scripts;

    /// <summary>
    /// Starts from saved state, which another terminal may have written in a form of its own. The defaults always return.
    /// </summary>
    public Aliases(byte[]? state)
    {
        _scripts = state is not null && Json.TryDeserialize<Dictionary<string, ProcessId>>(state, out var saved) ? saved : [];
        foreach (var script in BuiltInScripts.All)
        {
            // Release 1 had no ls, so that may be the user's name for another script.
            foreach (var name in script.OtherAliases.Append(script.Name))
                _scripts[name] = script == FileScripts.Ls ? _scripts.GetValueOrDefault(name, script.Id) : script.Id;
        }
    }

    public IEnumerable<string> Names => _scripts.Keys;

    /// <summary>Gives the script that an alias or an id names.</summary>
    public ProcessId Resolve(string word) => _scripts.TryGetValue(word, out var id) || TryParseScript(word, out id)
        ? id!
        : throw new ScriptException($"'{word}' not found, either as an alias or process ID. Type help for the commands.");

    public TerminalResponse Answer(ProcessContext terminal, TerminalRequest request) => request is TerminalRequest.EditAlias edit
        ? new TerminalResponse.EditAlias(Edit(terminal, edit))
        : new TerminalResponse.ListAliases(_scripts);

    /// <summary>Makes the change, saves it and prints what it did.</summary>
    private AliasOutcome Edit(ProcessContext terminal, TerminalRequest.EditAlias edit)
    {
        if (edit.Process is null)
        {
            return _scripts.Remove(edit.Alias)
                ? Save(terminal, AliasOutcome.AliasRemoved, $"alias {edit.Alias} removed")
                : Tell(terminal, AliasOutcome.AliasNotFound, $"alias {edit.Alias} not found");
        }

        if (!TryParseScript(edit.Process, out var id))
            return Tell(
                terminal,
                AliasOutcome.InvalidProcessId,
                $"alias {edit.Alias} not set: '{edit.Process}' is not name:package:publisher");
        _scripts[edit.Alias] = id!;
        return Save(terminal, AliasOutcome.AliasSet, $"alias {edit.Alias} set for {id}");
    }

    // The id becomes a VFS path, so a part of it must not be able to lead to another package's files.
    public static bool TryParseScript(string text, out ProcessId? id) =>
        ProcessId.TryParse(text, out id) && PackageNames.IsName(id.Name) && PackageNames.IsId(id.Package);

    private static AliasOutcome Tell(ProcessContext terminal, AliasOutcome outcome, string text)
    {
        terminal.Print(text);
        return outcome;
    }

    private AliasOutcome Save(ProcessContext terminal, AliasOutcome outcome, string text)
    {
        terminal.SetState(_scripts);
        return Tell(terminal, outcome, text);
    }
}
