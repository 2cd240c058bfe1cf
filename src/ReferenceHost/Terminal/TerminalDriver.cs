using System.Globalization;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>The end of a script, as the host tells the built-in terminal of it.</summary>
[Wire]
internal sealed record ScriptExit(ProcessId Script, string? Crash, bool WasKilled);

/// <summary>
/// The host's side of <c>terminal:terminal:sys</c>: it delivers typed lines, and learns how each ended. The built-in terminal says so.
/// An installed one does not, but takes lines in order, and for each either prints an error or starts one script.
/// </summary>
internal sealed class TerminalDriver
{
    public const string ExitMetadata = "\"script-exited\"";

    private readonly Kernel _kernel;
    private readonly Address _terminal;
    private readonly Lock _gate = new();

    // Unfinished lines by ticket, and each running script with the ticket of its line if the terminal is an installed one.
    private readonly Dictionary<string, TaskCompletionSource<LineResult>> _lines = [];
    private readonly Dictionary<ProcessId, string?> _scripts = [];
    private readonly Queue<string> _unstarted = [];
    private Task _delivery = Task.CompletedTask;
    private long _tickets;

    public TerminalDriver(Kernel kernel)
    {
        (_kernel, _terminal) = (kernel, TerminalProcess.Id.At(kernel.NodeName));
        kernel.Supervisor.Added += OnAdded;
        kernel.Supervisor.Exited += OnExited;
        kernel.Printer.Printed += OnPrinted;
        kernel.Services.Stopping.Register(() => FinishAll("the node stopped."));
    }

    private bool IsInstalled => _kernel.Table.Find(_terminal)?.Definition?.WasmPath is not null;

    /// <summary>A name for a script's process (TRM-3).</summary>
    public string NewScriptName() => (_kernel.Randomness.NextUInt64() >> 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>Whether a script responds though no response is expected, as Kinode 0.7 let it. Its terminal printed that.</summary>
    public bool AnswersUnasked(ProcessId script) => _kernel.Table.Find(script)?.Definition?.Program.Dialect == Dialect.Kinode07;

    /// <summary>Whether a line has ended. One that was interrupted has, before the terminal knows.</summary>
    public bool IsOver(string? ticket)
    {
        lock (_gate)
            return ticket is not null && !_lines.ContainsKey(ticket);
    }

    public Task<LineResult> RunAsync(string line)
    {
        if (string.IsNullOrWhiteSpace(line))
            return Task.FromResult(new LineResult(true, null));
        var result = new TaskCompletionSource<LineResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (_kernel.Table.FindLive(TerminalProcess.Id) is not null && !_kernel.Services.Stopping.IsCancellationRequested)
            {
                var ticket = (++_tickets).ToString(CultureInfo.InvariantCulture);
                _lines[ticket] = result;
                if (IsInstalled)
                    _unstarted.Enqueue(ticket);
                Deliver(Encoding.UTF8.GetBytes(line), ticket);
                return result.Task;
            }
        }

        var error = $"{TerminalProcess.Id} is not running. Install a terminal, or start the node with the built-in one.";
        _kernel.Printer.Print(SystemProcesses.Kernel, 0, error);
        return Task.FromResult(new LineResult(false, error));
    }

    /// <summary>Ends a line, whose error has been printed if it has one.</summary>
    public void Finish(string? ticket, string? error)
    {
        lock (_gate)
        {
            if (ticket is not null && _lines.Remove(ticket, out var line))
                line.SetResult(new LineResult(error is null, error));
        }
    }

    /// <summary>Ends every line and kills every script, with no help from the terminal, which may be busy. False if no line runs.</summary>
    public bool Interrupt()
    {
        const string Error = "interrupted.";
        List<TaskCompletionSource<LineResult>> lines;
        List<ProcessId> scripts;
        lock (_gate)
        {
            if (_lines.Count == 0)
                return false;
            (lines, scripts) = ([.. _lines.Values], [.. _scripts.Keys]);
            _lines.Clear();
        }

        scripts.ForEach(script => _kernel.Supervisor.Kill(script));
        _kernel.Printer.Print(TerminalProcess.Id, 0, Error);
        lines.ForEach(line => line.SetResult(new LineResult(false, Error)));
        return true;
    }

    // A process that the terminal initializes is the only kind whose sole grant is to it and whose name is a number.
    private void OnAdded(ProcessEntry entry)
    {
        if (entry.Definition!.Grants is not [var grant] || grant.Recipient != TerminalProcess.Id || !entry.Id.Name.All(char.IsAsciiDigit))
            return;
        string? ticket;
        lock (_gate)
            _scripts[entry.Id] = _unstarted.TryDequeue(out ticket) ? ticket : null;
        if (IsOver(ticket))
            _kernel.Supervisor.Kill(entry.Id);
    }

    private void OnPrinted(Printout print)
    {
        if (print.Source != TerminalProcess.Id || !print.Text.StartsWith(TerminalProcess.ErrorPrefix, StringComparison.Ordinal))
            return;
        lock (_gate)
        {
            if (_unstarted.TryDequeue(out var ticket))
                Finish(ticket, print.Text);
        }
    }

    private void OnExited(ProcessExit exit)
    {
        if (exit.Process == TerminalProcess.Id)
            FinishAll(exit.Error ?? "the terminal stopped.");
        var killed = exit.Reason == ProcessExitReason.Killed;
        lock (_gate)
        {
            if (!_scripts.Remove(exit.Process, out var ticket))
                return;
            if (ticket is not null)
                Finish(ticket, killed ? "the script was killed." : exit.Error);
            else if (!IsInstalled)
                Deliver(Json.Serialize(new ScriptExit(exit.Process, exit.Error, killed)), ExitMetadata);
        }
    }

    private void FinishAll(string error)
    {
        lock (_gate)
        {
            _unstarted.Clear();
            foreach (var ticket in _lines.Keys.ToList())
                Finish(ticket, error);
        }
    }

    /// <summary>Sends from the terminal's own address (TRM-1), in order, however long its mailbox stays full.</summary>
    private void Deliver(byte[] body, string metadata)
    {
        var request = new Envelope(_kernel.Randomness.NextUInt64(), _terminal, _terminal, IsRequest: true, body) { Metadata = metadata };
        _delivery = DeliverAsync(_delivery, request);
    }

    private async Task DeliverAsync(Task previous, Envelope request)
    {
        await previous.ConfigureAwait(false);
        while (_kernel.Table.Find(_terminal)?.Endpoint?.Accept(request, lendsThread: false) is { } room)
            await room.ConfigureAwait(false);
    }
}
