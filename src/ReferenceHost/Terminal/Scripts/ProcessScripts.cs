namespace ProcessLib.ReferenceHost;

/// <summary>The scripts that end a process or clear its state (SCR-7, SCR-8).</summary>
internal static class ProcessScripts
{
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

    public static ProcessId? OneId(List<Word> words) =>
        words is [var word] && ProcessId.TryParse(word.Text, out var id) && id.IsWellFormed ? id : null;

    public static ProcessInfo Find(ProcessContext process, ProcessId id) =>
        process.Kernel.GetProcess(id) ?? throw new ScriptException($"process {id} not running");

    private static string? RunKill(ProcessContext process, string arguments)
    {
        if (OneId(Words.Split(arguments)) is not { } id)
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
        if (OneId(Words.Split(arguments)) is not { } id)
            return null;
        var response = process.Call(
            new Request(process.Local(SystemProcesses.State), Json.Serialize<StateAction>(new StateAction.DeleteState(id))));
        return response.ReadJson<StateResponse>() is StateResponse.DeleteState
            ? $"Deleted state of process {id}"
            : throw new ScriptException($"failed to delete the state of {id}: {response.Text}");
    }
}
