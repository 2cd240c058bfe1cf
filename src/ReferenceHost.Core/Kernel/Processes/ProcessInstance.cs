namespace ProcessLib.ReferenceHost;

/// <summary>One run of a process, from the start of its thread to its end, and the place where its messages arrive.</summary>
internal sealed class ProcessInstance : Endpoint
{
    private readonly Kernel _kernel;

    // Never disposed: it has no timer, and the program may look at its token after the kernel has let go.
    private readonly CancellationTokenSource _stop;

    public ProcessInstance(Kernel kernel, ProcessEntry entry, CancellationTokenSource stop)
        : base(entry, kernel.Time, kernel.Randomness)
    {
        (_kernel, _stop, Stopping) = (kernel, stop, stop.Token);
        Mailbox = new Mailbox(kernel.Limits.MaxMailboxBytes, kernel.Scheduler);
        (OnExit, Memory, Turn) = (entry.OnExit, new MemoryHold(Account), new Turn(kernel.Time));
        Messaging = new ProcessMessaging(kernel, this);
    }

    /// <summary>The process whose thread this is. It lets a program reach the scheduler past any wrappers of its host.</summary>
    [field: ThreadStatic]
    public static ProcessInstance? OnThisThread { get; private set; }

    public CancellationToken Stopping { get; }

    public Mailbox Mailbox { get; }

    public ProcessMessaging Messaging { get; }

    public Account Account => Entry.Account!;

    public MemoryHold Memory { get; }

    public Turn Turn { get; }

    /// <summary>Whether this run has failed by passing a budget.</summary>
    public bool IsOverBudget { get; private set; }

    public ProcessProgram Program => Entry.Definition!.Program;

    public Scheduler Scheduler => _kernel.Scheduler;

    public Randomness Randomness => _kernel.Randomness;

    /// <summary>This run's setting, which the kernel's <c>SetOnExit</c> does not reach (KRN-6).</summary>
    public OnExit OnExit { get; set; }

    public Thread? Thread { get; private set; }

    public long StartedAt { get; private set; }

    public void Start()
    {
        StartedAt = _kernel.Time.GetTimestamp();
        Thread = Scheduler.Start(Entry.Id.Name, Program.StackSize, Run);
    }

    /// <summary>Loses the mailbox and the pending requests (EXIT-1), and makes the program's next call to the host throw.</summary>
    public void Stop()
    {
        try
        {
            _stop.Cancel();
        }
        catch (AggregateException e)
        {
            _kernel.Printer.Fault($"stopping {Address}", e);
        }

        Mailbox.Close();
        Pending.Close();
        Memory.Close();
    }

    /// <summary>Holds its thread up by the node's clock, until it is stopped at the latest.</summary>
    public void Delay(TimeSpan time)
    {
        if (time > TimeSpan.Zero)
            Scheduler.Wait(Task.Delay(time, _kernel.Time, Stopping), Stopping);
    }

    public override Task? Accept(Envelope request, bool lendsThread) => Mailbox.Add(request);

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
            Program.Run(host);
        }
        catch (Exception e)
        {
            failure = e is ProcessFailedException ? e.Message : e.ToString();
            IsOverBudget = e is ProcessFailedException { IsOverBudget: true };
        }

        _kernel.Supervisor.OnEnded(this, failure);
    }
}
