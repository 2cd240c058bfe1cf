namespace ProcessLib.ReferenceHost;

/// <summary>The parts of one node's kernel. It knows nothing of Wasm, which comes in as programs, or of any service.</summary>
internal sealed class Kernel
{
    public Kernel(
        NodeOptions options,
        string home,
        NodeDatabase database,
        Printer printer,
        Func<string, ReadOnlyMemory<byte>, ProcessProgram> loadProgram)
    {
        (Options, Home, Database, Printer, LoadProgram) = (options, home, database, printer, loadProgram);
        (NodeName, Limits, Time) = (options.Name, options.Limits, options.Time);
        States = new StateStore(database, Limits);
        Processes = new ProcessStore(database);
        Table = new ProcessTable(NodeName);
        Telemetry = new Telemetry(NodeName, Table);
        Ledger = new CapabilityLedger(Processes);
        Router = new Router(NodeName, Table, Limits, Time, printer, Telemetry);
        Supervisor = new Supervisor(this);
        Supervisor.Exited += Telemetry.Exited;
        Spawner = new Spawner(this);
        Services = new ServiceHost(this);
        Host = Services.Add(new HostService());
    }

    public NodeOptions Options { get; }

    public string NodeName { get; }

    public string Home { get; }

    public NodeLimits Limits { get; }

    public TimeProvider Time { get; }

    public Printer Printer { get; }

    public Crowd Crowd { get; } = new();

    public Telemetry Telemetry { get; }

    public NodeDatabase Database { get; }

    public StateStore States { get; }

    public ProcessStore Processes { get; }

    public ProcessTable Table { get; }

    public CapabilityLedger Ledger { get; }

    public Router Router { get; }

    public Supervisor Supervisor { get; }

    public Spawner Spawner { get; }

    public ServiceHost Services { get; }

    /// <summary>The embedder's own address, from which it calls processes.</summary>
    public ServiceContext Host { get; }

    /// <summary>Makes a program of the file at a VFS path, or throws <see cref="InvalidComponentException"/>.</summary>
    public Func<string, ReadOnlyMemory<byte>, ProcessProgram> LoadProgram { get; }
}
