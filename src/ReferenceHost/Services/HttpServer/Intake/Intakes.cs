using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>The <see cref="Intake"/> of each process that is running and has had a visitor.</summary>
internal sealed class Intakes(ServiceContext node, Bindings bindings, Notices notices)
{
    private readonly ConcurrentDictionary<ProcessId, Intake> _intakes = [];

    public int Queued => _intakes.Values.Sum(intake => intake.Queued);

    /// <summary>Null if the process is not running.</summary>
    public Intake? Of(Address process) =>
        _intakes.GetValueOrDefault(process.Process)
        ?? (node.IsRunning(process) ? _intakes.GetOrAdd(process.Process, new Intake(node, process, bindings, notices)) : null);

    /// <summary>Once a package is held: waits for the requests that were being put in its mailboxes at that moment.</summary>
    public void Settle(PackageId package)
    {
        foreach (var (_, intake) in _intakes.Where(entry => entry.Key.Package == package))
            SpinWait.SpinUntil(() => !intake.IsSending, TimeSpan.FromSeconds(5));
    }

    public void End(ProcessExit exit)
    {
        // One that returned may have passed its requests on to another process, which can still answer them.
        if (_intakes.TryRemove(exit.Process, out var intake) && exit.Reason != ProcessExitReason.Returned)
            intake.Fail();
    }
}
