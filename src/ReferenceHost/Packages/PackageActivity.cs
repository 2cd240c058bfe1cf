namespace ProcessLib.ReferenceHost;

/// <summary>What a package's processes are doing, at one look from another thread.</summary>
internal sealed class PackageActivity
{
    // It changes whenever one of them takes a message or ends.
    private long _stamp;

    /// <summary>One has work to do right now, or a service has some for it.</summary>
    public bool IsWorking { get; private set; }

    /// <summary>One is blocked on a call to anything but the timer.</summary>
    public bool IsCalling { get; private set; }

    /// <summary>One has requests that it has yet to take or to answer, and is at work or awaits something, so that it may.</summary>
    public bool Owes { get; private set; }

    /// <summary>One sleeps, or awaits a response. That may be a handler whose request needs no answer, or a loop that never ends.</summary>
    public bool Lingers { get; private set; }

    /// <summary>Those that wait for their next message.</summary>
    public List<ProcessId> Ready { get; } = [];

    /// <summary>Those whose responses they await, and those that these await in turn.</summary>
    public HashSet<Address> Awaited { get; } = [];

    public static PackageActivity Of(Kernel kernel, PackageId package)
    {
        // Work moves from one process to another during a look, so a quiet one counts only if the next finds nothing changed.
        var first = Look(kernel, package);
        if (first.IsWorking)
            return first;
        var second = Look(kernel, package);
        second.IsWorking |= second._stamp != first._stamp;
        return second;
    }

    private static PackageActivity Look(Kernel kernel, PackageId package)
    {
        var activity = new PackageActivity();
        var installer = ProcessInstance.OnThisThread?.Address;
        foreach (var run in kernel.Supervisor.RunsOf(package))
        {
            // In-process code that was killed earlier may never notice.
            if (run.Stopping.IsCancellationRequested && !run.HasFinished)
                continue;
            var isWaiting = run.Mailbox.Signal.IsWaiting;
            var targets = run.Pending.Targets();
            activity._stamp += 1 + run.Turn.Number;
            activity.IsWorking |= !isWaiting;

            // The app store can answer only after this install.
            if (installer is not null && targets.Contains(installer))
                continue;
            targets.RemoveWhere(target => target.Process == SystemProcesses.Timer);
            var isBlocked = run.Turn.Elapsed is not null;
            if (isWaiting && !isBlocked)
                activity.Ready.Add(run.Entry.Id);
            activity.IsCalling |= isBlocked && targets.Count > 0;
            activity.Owes |= run.Mailbox.Count > 0 || ((!isWaiting || run.Messaging.AwaitsAny) && run.Debts.AnyAwaited());
            activity.Lingers |= isBlocked || targets.Count > 0;
            activity.Awaited.UnionWith(targets);
        }

        activity.IsWorking |= kernel.Services.HasWorkFrom(package);
        for (var next = new Queue<Address>(activity.Awaited); next.TryDequeue(out var address);)
        {
            if (address.Package == package || kernel.Table.Find(address)?.Endpoint is not ProcessInstance other)
                continue;
            foreach (var target in other.Pending.Targets().Where(activity.Awaited.Add))
                next.Enqueue(target);
        }

        return activity;
    }
}
