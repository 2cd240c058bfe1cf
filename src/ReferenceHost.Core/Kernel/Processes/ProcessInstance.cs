namespace ProcessLib.ReferenceHost;

/// <summary>One run of a process, from the start of its thread to its end, and the place where its messages arrive.</summary>
internal sealed class ProcessInstance : Endpoint
{
    private readonly Kernel _kernel;

    // Never disposed: it has no timer, and the program may look at its token after the kernel has let go.
    private readonly CancellationTokenSource _stop;
    private volatile Failure? _ending;
    private Envelope[]? _unread;
    private bool _hasTold;

    public ProcessInstance(Kernel kernel, ProcessEntry entry, CancellationTokenSource stop)
        : base(entry, kernel.Time, kernel.Randomness)
    {
        (_kernel, _stop, Stopping) = (kernel, stop, stop.Token);
        Mailbox = new Mailbox(kernel.Limits.MaxMailboxBytes, kernel.Scheduler);
        (OnExit, Memory, Turn) = (entry.OnExit, new MemoryHold(Account), new Turn(kernel.Time));
        Debts = new Debts(kernel.Table, kernel.NodeName, kernel.Time);
        Messaging = new ProcessMessaging(kernel, this);
    }

    /// <summary>The process whose thread this is. It lets a program reach the scheduler past any wrappers of its host.</summary>
    [field: ThreadStatic]
    public static ProcessInstance? OnThisThread { get; private set; }

    public CancellationToken Stopping { get; }

    public Mailbox Mailbox { get; }

    public Debts Debts { get; }

    public ProcessMessaging Messaging { get; }

    public Account Account => Entry.Account!;

    public MemoryHold Memory { get; }

    public Turn Turn { get; }

    public Kernel Kernel => _kernel;

    /// <summary>Whether this run has failed by passing a budget.</summary>
    public bool IsOverBudget { get; private set; }

    public ProcessProgram Program => Entry.Definition!.Program;

    public Scheduler Scheduler => _kernel.Scheduler;

    public Randomness Randomness => _kernel.Randomness;

    /// <summary>This run's setting, which the kernel's <c>SetOnExit</c> does not reach (KRN-6).</summary>
    public OnExit OnExit { get; set; }

    public Thread? Thread { get; private set; }

    /// <summary>Whether its program has returned or thrown.</summary>
    public bool HasFinished { get; private set; }

    public long StartedAt { get; private set; }

    /// <summary>The crash report for what a program threw.</summary>
    public static string ReportOf(Exception failure) => failure is ProcessFailedException ? failure.Message : failure.ToString();

    public void Start()
    {
        StartedAt = _kernel.Time.GetTimestamp();
        Thread = Scheduler.Start(Entry.Id.Name, Program.StackSize, Run);
    }

    /// <summary>Loses the mailbox and the pending requests (EXIT-1), and makes the program's next call to the host throw.</summary>
    /// <param name="ending">What <see cref="TellCallers"/> says.</param>
    public void Stop(Failure ending)
    {
        _ending ??= ending;
        try
        {
            _stop.Cancel();
        }
        catch (AggregateException e)
        {
            _kernel.Printer.Fault($"stopping {Address}", e);
        }

        _unread = Mailbox.Close();
        Pending.Close();
        Memory.Close();
    }

    /// <summary>Holds its thread up by the node's clock, until it is stopped at the latest.</summary>
    public void Delay(TimeSpan time)
    {
        if (time > TimeSpan.Zero)
            Scheduler.Wait(Task.Delay(time, _kernel.Time, Stopping), Stopping);
    }

    /// <summary>Once it is stopped, fails the requests that it will now never answer.</summary>
    /// <param name="hasReturned">
    /// Whether it ended by choice. A request that inherits only for the blob's sake looks forwarded, and its sender may still answer.
    /// </param>
    public void TellCallers(bool hasReturned = false)
    {
        Interlocked.Exchange(ref _hasTold, true);
        foreach (var debt in Debts.TakeAll())
        {
            if (!(hasReturned && debt.IsForwarded))
                Tell(debt);
        }

        foreach (var request in Interlocked.Exchange(ref _unread, null) ?? [])
            Lose(request);
    }

    /// <summary>For its own thread as that ends, which may have been taking a request as it was killed.</summary>
    public void TellLateCallers()
    {
        if (Interlocked.CompareExchange(ref _hasTold, true, true))
            TellCallers();
    }

    public override Task? Accept(Envelope request, bool lendsThread)
    {
        if (Mailbox.TryAdd(request, out var room))
            return room;

        // It ended while the request was on its way. Routing that again finds the next run, or says why there is none.
        if (_kernel.Table.Find(Entry.Id)?.Endpoint != this)
            return Task.CompletedTask;
        Lose(request);
        return null;
    }

    private void Lose(Envelope request)
    {
        if (Entry.Hold?.TakeBack(request) != true && request.IsAwaited)
            Tell(Debt.Of(request));
    }

    private void Tell(Debt debt) =>
        _kernel.Table.Find(debt.Caller)?.Endpoint?.Pending.Abandon(debt.Id, debt.IsForwarded ? null : Address, _ending!);

    private void Run()
    {
        OnThisThread = this;
        Turn.Begin();
        string? failure = null;
        try
        {
            var own = new ProcessHost(_kernel, this);
            var host = _kernel.Options.WrapHost?.Invoke(own, Program) ?? own;

            // A wrapper has made none of the program's promises about buffers.
            if (host == own)
                Messaging.TrustProgram();
            if (_kernel.Options.RunProgram is { } run)
                run(Program, host);
            else
                Program.Run(host);
        }
        catch (Exception e)
        {
            failure = ReportOf(e);
            IsOverBudget = e is ProcessFailedException { IsOverBudget: true };
        }

        HasFinished = true;
        _kernel.Supervisor.OnEnded(this, failure);
    }
}
