namespace ProcessLib.ReferenceHost;

/// <summary>
/// The parts of one node's kernel. It knows nothing of Wasm or dialects, which come in as programs and wrappers,
/// or of services.
/// </summary>
internal sealed class Kernel
{
    public Kernel(CoreOptions options)
    {
        (Options, NodeName, Limits, Time) = (options, options.Name, options.Limits, options.Time);
        Scheduler = options.Scheduler ?? new Scheduler();
        Randomness = options.Randomness ?? new Randomness();
        Store = options.Store ?? new MemoryNodeStore();
        Programs = options.Programs ?? new ProgramSource(options.ProgramLoader);
        Printer = new Printer(options.LoggerFactory, Limits.MaxPrintLength)
        {
            Verbosity = options.Verbosity,
        };
        Printer.Printed += options.OnPrint;
        Accounts = new AccountBook(Limits, Time, DiskBytesOf);
        States = new StateStore(Store, Limits, Accounts);
        Table = new ProcessTable(NodeName);
        Telemetry = new Telemetry(NodeName, Table);
        Ledger = new CapabilityLedger(Store);
        Dispatcher = new MessageDispatcher(NodeName, Table, Holds, Limits, Time, Printer, Telemetry, Scheduler);
        Supervisor = new Supervisor(this);
        Supervisor.Exited += Telemetry.Exited;
        Spawner = new Spawner(this);
        Services = new ServiceHost(this);
        Host = Services.Add(new HostService());
        var host = Table.Find(Host.Address)!;
        QuickAnswers = host.QuickAnswers = new QuickAnswers(Scheduler.Contention, host.Endpoint!.Pending);
        Metrics = new PackageMetrics(this);
    }

    public CoreOptions Options { get; }

    public string NodeName { get; }

    public NodeLimits Limits { get; }

    public TimeProvider Time { get; }

    public Scheduler Scheduler { get; }

    public Randomness Randomness { get; }

    public INodeStore Store { get; }

    public ProgramSource Programs { get; }

    public Printer Printer { get; }

    public Telemetry Telemetry { get; }

    public PackageMetrics Metrics { get; }

    public AccountBook Accounts { get; }

    public StateStore States { get; }

    public ProcessTable Table { get; }

    public PackageHolds Holds { get; } = new();

    public CapabilityLedger Ledger { get; }

    public MessageDispatcher Dispatcher { get; }

    public Supervisor Supervisor { get; }

    public Spawner Spawner { get; }

    public ServiceHost Services { get; }

    /// <summary>The embedder's own address, from which it calls processes.</summary>
    public ServiceContext Host { get; }

    public QuickAnswers QuickAnswers { get; }

    private long DiskBytesOf(PackageId package) => States.BytesOf(package) + Services.DiskBytesOf(package);
}
