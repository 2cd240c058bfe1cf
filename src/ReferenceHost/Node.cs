namespace ProcessLib.ReferenceHost;

/// <summary>A Hyperware node inside this program. It shares nothing with other nodes, and disposing it stops all that it runs.</summary>
public sealed partial class Node : IAsyncDisposable
{
    /// <summary>The name of the <c>Meter</c> and the <c>ActivitySource</c> of every node.</summary>
    public const string DiagnosticsName = "ProcessLib.ReferenceHost";

    // Real time. Only in-process code that ignores the node, or a service that ignores its token, uses it up.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly NodeHome _home;
    private readonly WasmRuntime _wasm;
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _stopping;

    private Node(NodeOptions options, NodeHome home, NodeDatabase database)
    {
        _home = home;
        var printer = new Printer(options.LoggerFactory.CreateLogger(typeof(Node).FullName!), options.Limits.MaxPrintLength)
        {
            Verbosity = options.Verbosity,
        };
        printer.Printed += options.OnPrint;
        _wasm = new WasmRuntime(
            options.Wasm,
            options.Limits,
            options.LoggerFactory.CreateLogger(typeof(WasmRuntime).FullName!),
            process => BuiltIns.TempDirectory(this, process))
        {
            TryClaimDisk = (process, bytes) => Kernel!.Services.Find<VfsService>()?.TryClaim(process.Package, bytes) ?? true,
        };
        Kernel = new Kernel(options, home.Path, database, printer, (path, file) => Installer!.LoadProgram(path, file));
        Installer = new Installer(
            Kernel,
            (path, file) => options.ProgramLoader?.Invoke(path, file) ?? BuiltIns.Program(path, file) ?? _wasm.Load(file, path));
        Terminal = new TerminalDriver(Kernel);
    }

    /// <summary>Raised for each print within the verbosity, on the printing thread, which waits for the handler.</summary>
    public event Action<Printout>? Printed
    {
        add => Kernel.Printer.Printed += value;
        remove => Kernel.Printer.Printed -= value;
    }

    /// <summary>Raised when a process returns, fails or is killed, but not when the node stops.</summary>
    public event Action<ProcessExit>? ProcessExited
    {
        add => Kernel.Supervisor.Exited += value;
        remove => Kernel.Supervisor.Exited -= value;
    }

    /// <summary>The node's name.</summary>
    public string Name => Kernel.NodeName;

    /// <summary>The full path of the folder of its data.</summary>
    public string Home => Kernel.Home;

    /// <summary>The highest level of print that is shown, from 0 to 3.</summary>
    public int Verbosity
    {
        get => Kernel.Printer.Verbosity;
        set => Kernel.Printer.Verbosity = value;
    }

    /// <summary>Ends when the node has stopped.</summary>
    public Task Stopped => _stopped.Task;

    internal Kernel Kernel { get; }

    /// <summary>Boots a node: starts its services, and the stored processes that restart.</summary>
    /// <exception cref="NodeStartException">The name or a limit is invalid, or the home or a port cannot be used.</exception>
    public static async Task<Node> StartAsync(NodeOptions? options = null, CancellationToken cancellationToken = default)
    {
        var node = Open(options ?? new NodeOptions());
        try
        {
            await node.BootAsync(cancellationToken).ConfigureAwait(false);
            return node;
        }
        catch (Exception e)
        {
            await node.DisposeAsync().ConfigureAwait(false);
            if (e is StorageException)
                throw new NodeStartException(e.Message, e);
            throw;
        }
    }

    /// <summary>Gives one process a verbosity of its own: -1 mutes it, and null returns it to the node's.</summary>
    public void SetVerbosity(ProcessId process, int? verbosity) => Kernel.Printer.Override(process, verbosity);

    /// <summary>Stops every process and service. What is stored stays as it is, for the next boot.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _stopping, 1) == 0)
        {
            try
            {
                await StopAsync().ConfigureAwait(false);
            }
            finally
            {
                _stopped.SetResult();
            }
        }

        await Stopped.ConfigureAwait(false);
    }

    private static Node Open(NodeOptions options)
    {
        if (!IdSyntax.IsValidNode(options.Name) || options.Name == Address.OurNode)
            throw new NodeStartException(
                $"'{options.Name}' cannot name a node. Use lower-case letters, digits, '-' and '.', as in fake.dev; 'our' is reserved.");
        options.Limits.Check();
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

    private async Task BootAsync(CancellationToken cancellationToken)
    {
        var own = Kernel.Options.Services;
        foreach (var service in BuiltIns.Services(this).Where(builtIn => own.All(other => other.Id != builtIn.Id)).Concat(own))
            Kernel.Services.Add(service);
        await Kernel.Services.StartAsync(cancellationToken).ConfigureAwait(false);
        Installer.Recover();
        await new Boot(Kernel).RunAsync([.. BuiltIns.Processes(this)], cancellationToken).ConfigureAwait(false);
        Installer.Resume();
        await Kernel.Services.OnBootedAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task StopAsync()
    {
        var running = Kernel.Supervisor.Close();
        await Kernel.Services.StopAsync(Patience).ConfigureAwait(false);
        var stuck = running.Length == 0 ? [] : await Task.Run(() => Join(running)).ConfigureAwait(false);
        foreach (var process in stuck)
            Kernel.Printer.Print(
                SystemProcesses.Kernel,
                0,
                $"{process.Address} did not stop. In-process code must call the node now and then.");
        if (stuck.Count == 0)
            _wasm.Dispose();
        Kernel.Telemetry.Dispose();
        Kernel.Database.Dispose();
        _home.Dispose();
    }

    private static List<ProcessInstance> Join(IEnumerable<ProcessInstance> processes)
    {
        var deadline = Environment.TickCount64 + (long)Patience.TotalMilliseconds;
        return [.. processes.Where(process => !process.Thread!.Join((int)Math.Max(0, deadline - Environment.TickCount64)))];
    }
}
