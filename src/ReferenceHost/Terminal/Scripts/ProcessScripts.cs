namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that show and end processes (SCR-6 to SCR-8).</summary>
internal static class ProcessScripts
{
    public static BuiltInScript Top { get; } =
        new("top [ID] [-c | --show-caps]", "Describes every process, or one. With -c it lists their capabilities.", RunTop)
        {
            Entry = new() { RequestCapabilities = [new(SystemProcesses.Kernel)] },
        };

    public static BuiltInScript Kill { get; } =
        new("kill ID", "Ends a process, skipping its on-exit. Its state stays, and installing its package starts it again.", RunKill)
        {
            Entry = new() { RequestCapabilities = [new(SystemProcesses.Kernel)] },
        };

    public static BuiltInScript ClearState { get; } =
        new("clear-state ID", "Deletes a process's saved state. One that is running may save it again.", RunClearState)
        {
            Entry = new() { RequestCapabilities = [new(SystemProcesses.State)] },
        };

    private static string? RunTop(ProcessContext process, string arguments)
    {
        var words = TerminalLine.Words(arguments);
        var showCapabilities = words.RemoveAll(word => word.Text is "-c" or "--show-caps") > 0;
        if (words.Count == 0)
        {
            var all = process.Kernel.GetProcesses();
            var rows = all.OrderBy(pair => pair.Key.ToString(), StringComparer.Ordinal)
                .Select(pair => Describe(pair.Key, pair.Value, showCapabilities));
            return $"{string.Join('\n', rows)}\ntop: {all.Count} running processes";
        }

        return OneId(words) is { } id ? Describe(id, Find(process, id), showCapabilities) : null;
    }

    private static string? RunKill(ProcessContext process, string arguments)
    {
        if (OneId(TerminalLine.Words(arguments)) is not { } id)
            return null;
        if (id == TerminalProcess.Id)
            throw new ScriptException($"{id} was not killed: nothing could be typed afterwards. Stop the node instead.");
        Find(process, id);
        return process.Kernel.Kill(id)
            ? $"killed process {id}"
            : throw new ScriptException($"{id} is a service of the node, and cannot be killed.");
    }

    private static string? RunClearState(ProcessContext process, string arguments)
    {
        if (OneId(TerminalLine.Words(arguments)) is not { } id)
            return null;
        var response = process.Call(
            new Request(process.Local(SystemProcesses.State), Json.Serialize<StateAction>(new StateAction.DeleteState(id))));
        return response.ReadJson<StateResponse>() is StateResponse.DeleteState
            ? $"Deleted state of process {id}"
            : throw new ScriptException($"failed to delete the state of {id}: {response.Text}");
    }

    private static ProcessId? OneId(List<Word> words) =>
        words is [var word] && ProcessId.TryParse(word.Text, out var id) && id.IsWellFormed ? id : null;

    private static ProcessInfo Find(ProcessContext process, ProcessId id) =>
        process.Kernel.GetProcess(id) ?? throw new ScriptException($"process {id} not running");

    private static string Describe(ProcessId id, ProcessInfo info, bool showCapabilities)
    {
        var capabilities = showCapabilities
            ? string.Concat(info.Capabilities.Select(capability => $"\n        {capability}").Order(StringComparer.Ordinal))
            : $" {info.Capabilities.Count}, use -c to display";
        return $"""
            {id}:
                {(info.WasmPath.Length == 0 ? "(runtime)" : info.WasmPath)}
                wit: {info.WitVersion ?? 0}
                on-exit: {info.OnExit}
                public: {(info.IsPublic ? "true" : "false")}
                capabilities:{capabilities}
            """;
    }
}
