namespace ProcessLib.ReferenceHost;

/// <summary>A Hyperware node inside this program. It shares nothing with other nodes, and disposing it stops all that it runs.</summary>
public sealed partial class Node : IAsyncDisposable
{
    /// <summary>The name of the <c>Meter</c> and the <c>ActivitySource</c> of every node.</summary>
    public const string DiagnosticsName = "ProcessLib.ReferenceHost";

    private readonly NodeHome _home;
    private readonly ComponentLoader _wasm;
    private readonly CoreNode _core;

    // Each part is given only parts that were made before it.
    private Node(NodeOptions options, NodeHome home, NodeDatabase database)
    {
        (Options, _home, Database, Store) = (options, home, database, new SqliteNodeStore(database));
        Services = new BuiltInServices(options);
        var vfs = Services.Find<VfsService>();
        _wasm = new ComponentLoader(options.Wasm, options.Limits, options.LoggerFactory)
        {
            TempFolder = process => vfs?.TempFolder(process.Package),
            TryClaimDisk = (process, bytes) => vfs?.TryClaim(process.Package, bytes) ?? true,
        };
        var packages = new PackageStore(database);
        var programs = new VfsPrograms(packages, options.ProgramLoader, _wasm);
        _core = new CoreNode(OptionsOfCore(programs), Release);
        Policy = new PermissionPolicy(Kernel, options.Permissions, packages);
        Kernel.Supervisor.FenceOf = Policy.FenceOf;
        Services.Find<HttpClientService>()?.ReachOf = Policy.ReachOf;
        Installer = new Installer(Kernel, options, Services, Store, packages, programs)
        {
            Data = Data!,
            Policy = Policy,
            BuiltIn = new(options),
        };
        Terminal = new TerminalDriver(Kernel);
    }

    /// <inheritdoc cref="CoreNode.Printed"/>
    public event Action<Printout>? Printed
    {
        add => _core.Printed += value;
        remove => _core.Printed -= value;
    }

    /// <inheritdoc cref="CoreNode.ProcessExited"/>
    public event Action<ProcessExit>? ProcessExited
    {
        add => _core.ProcessExited += value;
        remove => _core.ProcessExited -= value;
    }

    /// <summary>The node's name.</summary>
    public string Name => _core.Name;

    /// <summary>The full path of the folder of its data.</summary>
    public string Home => _home.Path;

    /// <summary>The highest level of print that is shown, from 0 to 3.</summary>
    public int Verbosity
    {
        get => Kernel.Printer.Verbosity;
        set => Kernel.Printer.Verbosity = value;
    }

    /// <summary>Ends when the node has stopped.</summary>
    public Task Stopped => _core.Stopped;

    internal Kernel Kernel => _core.Kernel;

    internal NodeOptions Options { get; }

    internal NodeDatabase Database { get; }

    internal SqliteNodeStore Store { get; }

    internal BuiltInServices Services { get; }

    /// <summary>Boots a node: starts its services, and the stored processes that restart.</summary>
    /// <exception cref="NodeStartException">The name or a limit is invalid, or the home or a port cannot be used.</exception>
    public static async Task<Node> StartAsync(NodeOptions? options = null, CancellationToken cancellationToken = default)
    {
        var node = Open(options ?? new NodeOptions());
        try
        {
            await node._core.BootAsync(() => node.RestoreAsync(cancellationToken), cancellationToken).ConfigureAwait(false);
            return node;
        }
        catch (StorageException e)
        {
            throw new NodeStartException(e.Message, e);
        }
    }

    /// <summary>Gives one process a verbosity of its own: -1 mutes it, and null returns it to the node's.</summary>
    public void SetVerbosity(ProcessId process, int? verbosity) => Kernel.Printer.Override(process, verbosity);

    /// <summary>Stops every process and service. What is stored stays as it is, for the next boot.</summary>
    public ValueTask DisposeAsync() => _core.DisposeAsync();

    private static Node Open(NodeOptions options)
    {
        CoreOptions.Check(options.Name, options.Limits);
        BuiltInServices.Check(options);
        PermissionPolicy.Check(options.Permissions);
        if (options.DefaultBudget.FindProblems() is { } problems)
            throw new NodeStartException($"In {nameof(NodeOptions.DefaultBudget)}, {problems}");
        var home = NodeHome.Open(options.Home);
        NodeDatabase? database = null;
        try
        {
            database = NodeDatabase.Open(home.Path, options.Name, options.FlushToDisk);
            return new Node(options, home, database);
        }
        catch
        {
            database?.Dispose();
            home.Dispose();
            throw;
        }
    }

    private CoreOptions OptionsOfCore(VfsPrograms programs) => new()
    {
        Name = Options.Name,
        Home = Home,
        Verbosity = Options.Verbosity,
        OnPrint = Options.OnPrint,
        LoggerFactory = Options.LoggerFactory,
        Time = Options.Time,
        Limits = Options.Limits,
        Services = [.. Services.All, .. Options.Services],
        WrapHost = (host, program) => KinodeHost.For(Options.WrapHost?.Invoke(host, program) ?? host, program.Dialect),
        FlushToDisk = Options.FlushToDisk,
        LeftOut = [.. Options.DisabledServices.Select(ProcessId.Parse)],
        Store = Store,
        Programs = programs,
        Scheduler = Options.Scheduler,
        Randomness = Options.Randomness,
        RunProgram = Options.RunProgram,
    };

    private async Task RestoreAsync(CancellationToken cancellationToken)
    {
        RecoverData();
        Installer.Recover();
        Data.ClearTraces();
        var builtIn = Installer.BuiltIn.Define(this, installed: Installer.List());
        await new StoredProcesses(Kernel, Store).RestoreAsync(builtIn, cancellationToken).ConfigureAwait(false);
        Installer.Resume();
    }

    private void Release(bool allStopped)
    {
        if (allStopped)
            _wasm.Dispose();
        Database.Dispose();
        _home.Dispose();
    }
}
