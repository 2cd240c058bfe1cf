namespace ProcessLib.ReferenceHost;

/// <summary>How a terminal line ended.</summary>
/// <param name="Succeeded">Whether every script of it ran to its end without failing.</param>
/// <param name="Error">Why not. The node has printed it already.</param>
public sealed record LineResult(bool Succeeded, string? Error);

public sealed partial class Node
{
    internal TerminalDriver Terminal { get; }

    /// <summary>
    /// Types a line at the node's terminal. Its output comes as prints, all before the task ends. Lines start in the order of
    /// the calls and run side by side, so a console need not await one.
    /// </summary>
    /// <param name="line">An alias or a script's id, its arguments, and any pipes.</param>
    /// <param name="cancellationToken">Ends the wait. The line runs on.</param>
    public Task<LineResult> RunLineAsync(string line, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(line);
        _core.Running();
        return Terminal.RunAsync(line).WaitAsync(cancellationToken);
    }

    /// <summary>Ends the lines that are running and kills their scripts, as Ctrl+C should. False if there were none.</summary>
    public bool InterruptLines() => Terminal.Interrupt();

    /// <summary>
    /// Gives the words that could complete the last one, in order: aliases and scripts first in a command, and then ids, addresses or
    /// paths. A folder's path ends in a slash.
    /// </summary>
    /// <param name="line">The line up to the cursor.</param>
    public IReadOnlyList<string> GetCompletions(string line)
    {
        ArgumentNullException.ThrowIfNull(line);
        _core.Running();
        return Completions.Of(this, line);
    }
}
