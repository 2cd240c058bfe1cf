namespace ProcessLib.ReferenceHost;

/// <summary>
/// The least of a node: processes, messages and capabilities, with timers and state in memory. It touches no disk or network, shares
/// nothing with other nodes, and disposing it stops all that it runs.
/// </summary>
public sealed partial class CoreNode : IAsyncDisposable
{
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CoreOptions _options;
    private readonly Action<bool>? _release;
    private int _stopping;

    /// <param name="options">Checked already.</param>
    /// <param name="release">Frees what the node used, once it has stopped. It is told whether every process did.</param>
    internal CoreNode(CoreOptions options, Action<bool>? release) => (_options, _release, Kernel) = (options, release, new Kernel(options));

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

    /// <summary>Ends when the node has stopped.</summary>
    public Task Stopped => _stopped.Task;

    internal Kernel Kernel { get; }

    /// <summary>Starts a node and its services.</summary>
    /// <exception cref="NodeStartException">The name or a limit is invalid, or two services have one id.</exception>
    public static async Task<CoreNode> StartAsync(CoreOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new CoreOptions();
        CoreOptions.Check(options.Name, options.Limits);
        var node = new CoreNode(options, release: null);
        await node.BootAsync(static () => Task.CompletedTask, cancellationToken).ConfigureAwait(false);
        return node;
    }

    /// <summary>Starts a process.</summary>
    /// <exception cref="ArgumentException">The id is invalid.</exception>
    /// <exception cref="InvalidOperationException">The id is in use, or the node or the system has no room for another.</exception>
    public Address StartProcess(ProcessDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        if (!definition.Program.AllowsId(definition.Id))
            throw new ArgumentException(
                $"'{definition.Id}' cannot name a process. Use lower-case letters, digits and '-', and also '.' in the publisher.",
                nameof(definition));
        var entry = Kernel.Supervisor.TryAdd(definition)
            ?? throw new InvalidOperationException($"The node has a process {definition.Id} already. Kill it first, or choose another id.");
        Kernel.Supervisor.Run(entry);
        return entry.Address;
    }

    /// <summary>Removes a process, skipping its on-exit, and revokes what it issued. False if there is none, or it is a service.</summary>
    public bool Kill(ProcessId process) => Kernel.Supervisor.Kill(process);

    /// <summary>Puts capabilities in the store of a process or service. False if there is none.</summary>
    public bool Grant(ProcessId process, params IEnumerable<Capability> capabilities) => Kernel.Host.Grant(process.At(Name), capabilities);

    /// <summary>Lists every process and service.</summary>
    public IReadOnlyDictionary<ProcessId, ProcessInfo> GetProcesses() => Kernel.Table.Describe();

    /// <summary>Stops every process and service.</summary>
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

    /// <summary>
    /// Starts the services, and lets the outside in once the stored processes are back.
    /// If that fails, it stops the node.
    /// </summary>
    internal async Task BootAsync(Func<Task> restoreProcesses, CancellationToken cancellationToken)
    {
        NodeService[] builtIn =
        [
            new KernelService(Kernel, shutDown: () => Kernel.Scheduler.Post(static node => _ = node.DisposeAsync().AsTask(), this)),
            new StateService(Kernel.States),
            new TimerService(),
        ];
        try
        {
            var taken = _options.Services.Select(service => service.Id).Concat(_options.LeftOut);
            foreach (var service in builtIn.ExceptBy(taken, service => service.Id).Concat(_options.Services))
                Kernel.Services.Add(service);
            await Kernel.Services.StartAsync(cancellationToken).ConfigureAwait(false);
            await restoreProcesses().ConfigureAwait(false);
            await Kernel.Services.OnBootedAsync(cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            await DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    internal ServiceContext Running()
    {
        ObjectDisposedException.ThrowIf(Volatile.Read(ref _stopping) != 0, this);
        return Kernel.Host;
    }

    private List<ProcessInstance> Join(IEnumerable<ProcessInstance> processes)
    {
        var deadline = Environment.TickCount64 + (long)_options.StopPatience.TotalMilliseconds;
        return [.. processes.Where(process => !process.Thread!.Join((int)Math.Max(0, deadline - Environment.TickCount64)))];
    }

    private async Task StopAsync()
    {
        Kernel.Metrics.Dispose();
        var running = Kernel.Supervisor.Close();
        await Kernel.Services.StopAsync(_options.StopPatience).ConfigureAwait(false);
        var stuck = running.Length == 0 ? [] : await Task.Run(() => Join(running)).ConfigureAwait(false);
        foreach (var process in stuck)
            Kernel.Printer.Print(
                SystemProcesses.Kernel,
                0,
                $"{process.Address} did not stop. In-process code must call the node now and then.");
        Kernel.Telemetry.Dispose();
        _release?.Invoke(stuck.Count == 0);
    }
}
