namespace ProcessLib.ReferenceHost;

/// <summary>
/// Adds, runs, restarts and removes processes (EXIT-1 to EXIT-7). One lock orders these, and no guest code runs under it.
/// </summary>
internal sealed class Supervisor(Kernel kernel)
{
    private readonly Lock _gate = new();

    // A killed process's thread may run on for a moment, and the node must not free what it uses.
    private readonly HashSet<ProcessInstance> _threads = [];
    private readonly Declarations _declarations = new();
    private int _count;
    private bool _closed;

    /// <summary>Raised for a new process, before it runs.</summary>
    public event Action<ProcessEntry>? Added;

    public event Action<ProcessExit>? Exited;

    /// <summary>Asked as each process is added whose code is a package's.</summary>
    public Func<PackageId, Fence?>? FenceOf { get; set; }

    /// <summary>An on-exit request as it is sent: with no rsvp, expecting nothing (EXIT-3).</summary>
    public Envelope OnExitRequest(ProcessEntry process, Request request) =>
        new(kernel.Randomness.NextUInt64(), process.Address, kernel.Dispatcher.Resolve(request.Target), IsRequest: true, request.Body)
        {
            Inherit = request.Inherit,
            Metadata = request.Metadata,
            Capabilities = process.Vouch(request.Capabilities),
            Blob = request.Blob,
        };

    /// <summary>
    /// Adds a process, whose messages wait until <see cref="Run"/>, and makes its grants. Gives null if the id is in use.
    /// </summary>
    /// <param name="definition">The process.</param>
    /// <param name="cancellationToken">The parent's, so that a killed process leaves no child behind it.</param>
    /// <exception cref="InvalidOperationException">The node or the system has no room for another.</exception>
    public ProcessEntry? TryAdd(ProcessDefinition definition, CancellationToken cancellationToken = default)
    {
        var fence = definition.WasmPath is null ? null : FenceOf?.Invoke(definition.Id.Package);
        definition = fence?.Narrow(definition) ?? definition;
        var entry = new ProcessEntry(definition.Id.At(kernel.NodeName), definition, definition.IsPublic) { Fence = fence };
        kernel.Options.Mappings.Claim(entry.Id, definition.Program.Mappings);
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, typeof(CoreNode));
            cancellationToken.ThrowIfCancellationRequested();
            if (kernel.Table.Find(entry.Id) is not null)
                return null;
            if (kernel.Holds.IsStopped(entry.Id.Package))
                throw new InvalidOperationException($"Cannot start {entry.Id}: its package is stopped. Start the package first.");
            if (_count >= kernel.Limits.MaxProcesses)
                throw new InvalidOperationException(
                    $"Cannot start {entry.Id}: the node has {_count:N0} processes, which is its {nameof(NodeLimits.MaxProcesses)}.");
            if (kernel.Accounts.Find(entry.Id.Package) is { } account && account.Processes >= account.Budget.MaxProcesses)
                throw new InvalidOperationException(
                    $"Cannot start {entry.Id}: its package has {account.Processes:N0} processes, which is its Budget.MaxProcesses.");

            Capability[] capabilities =
            [
                .. definition.Capabilities.Where(capability => capability.Issuer.IsWellFormed),
                Capability.Messaging(entry.Address),
            ];
            var grants = Admit(entry, definition.Grants);

            // One write, so that a full disk leaves no process with half of its grants.
            kernel.Store.AddProcess(entry, capabilities, grants);
            kernel.Ledger.Restore(entry, capabilities);
            entry.Account = kernel.Accounts.Join(entry.Id);
            entry.Endpoint = new ProcessInstance(kernel, entry, new CancellationTokenSource());
            kernel.Table.Add(entry);
            _count++;
            grants.ForEach(grant => kernel.Ledger.Restore(grant.Recipient, [grant.Capability]));
            if (definition.WasmPath is null)
            {
                foreach (var other in _declarations.Naming(entry.Id))
                    Reconnect(entry, other, other.Definition!.Capabilities, other.Definition.Grants);
            }

            _declarations.Add(entry);
        }

        Added?.Invoke(entry);
        return entry;
    }

    public void MakeGrants(ProcessEntry issuer, IEnumerable<CapabilityGrant> grants)
    {
        foreach (var (recipient, capability) in Admit(issuer, grants))
            kernel.Ledger.Grant(recipient, [capability]);
    }

    /// <summary>Gives again what <paramref name="other"/> was to hold from a process that has just been added, and to grant it.</summary>
    public void Reconnect(ProcessEntry added, ProcessEntry other, IEnumerable<Capability> requests, IEnumerable<CapabilityGrant> grants)
    {
        try
        {
            kernel.Ledger.Grant(other, requests.Where(capability => capability.Issuer == added.Address));
            MakeGrants(other, grants.Where(grant => grant.Recipient == added.Id));
        }
        catch (StorageException e)
        {
            kernel.Printer.Fault($"connecting {other.Id} with {added.Id}", e);
        }
    }

    /// <summary>Starts the process's thread, unless it has one or is gone.</summary>
    public void Run(ProcessEntry entry)
    {
        ProcessInstance? unstarted = null;
        lock (_gate)
        {
            if (_closed || entry.Endpoint is not ProcessInstance { Thread: null } instance)
                return;
            try
            {
                instance.Start();
                _threads.Add(instance);
            }
            catch (Exception e) when (e is OutOfMemoryException or ThreadStartException)
            {
                unstarted = instance;
            }
        }

        if (unstarted is not null)
            OnEnded(unstarted, "The system has no thread to spare for it.");
    }

    public void SetOnExit(ProcessEntry entry, OnExit onExit)
    {
        lock (_gate)
        {
            if (_closed || entry.IsRemoved || entry.Definition is null)
                return;
            kernel.Store.SetOnExit(entry.Id, onExit);
            entry.OnExit = onExit;
        }
    }

    /// <summary>
    /// Removes a process at once, skipping its on-exit and any restart that it waits for. False for a service or an unknown id.
    /// </summary>
    public bool Kill(ProcessId id, bool revoke = true) => Kill(id, revoke ? Removal.Revoke : Removal.Forget);

    /// <summary>Kills a process, but keeps its row and every capability that it holds or issued, as a node does that stops.</summary>
    public bool Unload(ProcessId id) => Kill(id, Removal.Unload);

    /// <summary>The runs of a package's processes whose threads have started and not ended.</summary>
    public List<ProcessInstance> RunsOf(PackageId package)
    {
        lock (_gate)
            return [.. _threads.Where(run => run.Entry.Id.Package == package)];
    }

    /// <summary>Called on a process's thread as the last thing that it does.</summary>
    public void OnEnded(ProcessInstance instance, string? failure)
    {
        try
        {
            if (!instance.Stopping.IsCancellationRequested)
                ApplyOnExit(instance, failure);
        }
        catch (OperationCanceledException)
        {
            // It was killed, or the node stopped, while its on-exit requests waited for room.
        }
        catch (Exception e)
        {
            kernel.Printer.Fault($"ending {instance.Address}", e);
        }
        finally
        {
            instance.TellLateCallers();
            lock (_gate)
                _threads.Remove(instance);
        }
    }

    /// <summary>Stops every process, and leaves the stored table as it is for the next boot.</summary>
    /// <returns>The instances whose threads may still be running.</returns>
    public ProcessInstance[] Close()
    {
        lock (_gate)
        {
            _closed = true;
            foreach (var entry in kernel.Table.All)
            {
                entry.RestartTimer?.Dispose();
                (entry.Endpoint as ProcessInstance)?.Stop(Failure.NodeStopped);
            }

            return [.. _threads];
        }
    }

    private bool Kill(ProcessId id, Removal removal)
    {
        ProcessInstance? instance;
        lock (_gate)
        {
            if (_closed || kernel.Table.Find(id) is not { Definition: not null } entry)
                return false;
            instance = entry.Endpoint as ProcessInstance;
            entry.Endpoint = null;
            instance?.Stop(new(SendErrorReason.Ended, $"{id} was killed before it answered."));
            Remove(entry, removal);
        }

        Announce(new ProcessExit(id, ProcessExitReason.Killed, null));
        instance?.TellCallers();
        return true;
    }

    // The crash report stays out of it: the caller may be another customer's.
    private static Failure Ending(ProcessInstance run, string? failure) =>
        failure is null ? new(SendErrorReason.Ended, $"{run.Entry.Id} returned before it answered.")
        : run.IsOverBudget ? new(SendErrorReason.OverBudget, $"{run.Entry.Id} was ended for passing a budget. The node has printed which.")
        : new(SendErrorReason.Ended, $"{run.Entry.Id} crashed before it answered. The node has printed the report.");

    private void ApplyOnExit(ProcessInstance instance, string? failure)
    {
        var entry = instance.Entry;
        entry.LastError = failure ?? entry.LastError;

        // The text of a report is the guest's. Its package pays before its next print or spawn.
        if (failure is not null)
            instance.Account.ChargePrint(failure.Length);
        if (failure is null)
            kernel.Printer.Print(SystemProcesses.Kernel, 1, $"process {entry.Address} returned without error");
        else
            kernel.Printer.Print(SystemProcesses.Kernel, 0, $"process {entry.Address} ended with error:\n{failure}");

        foreach (var request in instance.OnExit.Requests)
            kernel.Dispatcher.Send(instance, OnExitRequest(entry, request), lendsThread: false);

        var restart = instance.OnExit.Kind == OnExitKind.Restart;
        var delay = TimeSpan.Zero;
        lock (_gate)
        {
            if (instance.Stopping.IsCancellationRequested)
                return;
            entry.Endpoint = null;
            instance.Stop(Ending(instance, failure));
            if (!restart)
                Remove(entry, Removal.Revoke, failure);
            else if ((delay = entry.Backoff.Next(kernel.Time.GetElapsedTime(instance.StartedAt))) > TimeSpan.Zero)
                (entry.RestartTimer = kernel.Time.CreateIdleTimer(() => Restart(entry))).FireIn(delay);
        }

        if (restart)
            kernel.Printer.Print(SystemProcesses.Kernel, 1, $"restarting {entry.Address} in {delay.TotalSeconds} s");
        Announce(new ProcessExit(entry.Id, failure is null ? ProcessExitReason.Returned : ProcessExitReason.Failed, failure));
        if (restart && delay == TimeSpan.Zero)
            Restart(entry);

        // Last, so that a caller who also watches exits has heard how it ended, and one who tries again finds the next run.
        instance.TellCallers(hasReturned: failure is null);
    }

    private void Restart(ProcessEntry entry)
    {
        lock (_gate)
        {
            entry.RestartTimer?.Dispose();
            if (_closed || entry.IsRemoved)
                return;
            entry.Restarts++;
            entry.Account!.CountRestart();
            entry.Endpoint = new ProcessInstance(kernel, entry, new CancellationTokenSource());
        }

        Run(entry);
    }

    private void Remove(ProcessEntry entry, Removal removal, string? failure = null)
    {
        entry.RestartTimer?.Dispose();
        entry.Endpoint = null;
        kernel.Table.Remove(entry);
        _declarations.Remove(entry);
        _count--;
        kernel.Accounts.Leave(entry.Id, failure);
        try
        {
            kernel.Ledger.Remove(entry, removal);
        }
        catch (StorageException e)
        {
            kernel.Printer.Fault($"forgetting {entry.Address}", e);
        }
    }

    /// <summary>
    /// The grants that have a recipient with room. Nobody asks a recipient, so others may fill only half of its store. Messaging always
    /// fits, or one process could keep a service from answering any new one; the number of processes bounds it.
    /// </summary>
    private List<(ProcessEntry Recipient, Capability Capability)> Admit(ProcessEntry issuer, IEnumerable<CapabilityGrant> grants)
    {
        List<(ProcessEntry, Capability)> admitted = [];
        var bytes = 0L;
        foreach (var grant in grants)
        {
            if ((grant.Recipient == issuer.Id ? issuer : kernel.Table.Find(grant.Recipient)) is not { } recipient)
                continue;
            var capability = new Capability(issuer.Address, grant.Params);
            if (grant.Params == Capability.MessagingParams
                || recipient.Capabilities.Bytes + (bytes += CapabilitySet.SizeOf(capability)) <= kernel.Limits.MaxCapabilityBytes / 2)
                admitted.Add((recipient, capability));
            else
                kernel.Printer.Print(
                    SystemProcesses.Kernel,
                    0,
                    $"refused a grant of {issuer.Id}: it would take {recipient.Id} past half of {nameof(NodeLimits.MaxCapabilityBytes)}.");
        }

        return admitted;
    }

    private void Announce(ProcessExit exit)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(Exited))
        {
            try
            {
                handler(exit);
            }
            catch (Exception e)
            {
                kernel.Printer.Fault($"reporting the end of {exit.Process}", e);
            }
        }
    }
}
