using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>The node as one <see cref="NodeService"/> sees it. Any thread may use it. It sends buffers without copying them.</summary>
public sealed class ServiceContext
{
    private readonly Kernel _kernel;
    private readonly Endpoint _endpoint;

    internal ServiceContext(Kernel kernel, Endpoint endpoint, ILogger logger) =>
        (_kernel, _endpoint, Logger, Envelopes) = (kernel, endpoint, logger, new EnvelopePort(kernel, endpoint));

    /// <summary>The service's address.</summary>
    public Address Address => _endpoint.Address;

    /// <summary>The folder of the node's data. A service keeps its own in a subfolder.</summary>
    /// <exception cref="InvalidOperationException">The node is a <see cref="CoreNode"/> that was given none.</exception>
    public string Home => _kernel.Options.Home
        ?? throw new InvalidOperationException($"{Address.Process} needs a folder. Give the node one, as {nameof(CoreOptions)}.Home.");

    /// <summary>Whether a write should be acknowledged only once it is on the disk.</summary>
    public bool FlushToDisk => _kernel.Options.FlushToDisk;

    /// <summary>The node's clock.</summary>
    public TimeProvider Time => _kernel.Time;

    /// <summary>The node's limits.</summary>
    public NodeLimits Limits => _kernel.Limits;

    /// <summary>The service's log.</summary>
    public ILogger Logger { get; }

    /// <summary>Cancelled when the node stops.</summary>
    public CancellationToken Stopping => _kernel.Services.Stopping;

    /// <summary>Messages as the kernel carries them, for a service that relays them or links nodes.</summary>
    public EnvelopePort Envelopes { get; }

    /// <summary>Prints on the node's terminal, under the service's name.</summary>
    public void Print(string text, byte verbosity = 0) => _kernel.Printer.Print(Address.Process, verbosity, text);

    /// <summary>Prints why a process was refused. One that keeps trying is shown once, and after that only at verbosity 1.</summary>
    public void PrintRefusal(Address process, string text) => Print(text, (byte)(_endpoint.IsFirst(process, Refusal.Full) ? 0 : 1));

    /// <summary>Logs and prints an exception that the service survives, unless the node's stopping caused it.</summary>
    /// <param name="doing">What follows "failed while".</param>
    /// <param name="exception">The exception.</param>
    public void ReportFault(string doing, Exception exception) => _kernel.Services.Report(doing, exception);

    /// <summary>Whether a local process or service is there now. One that waits to restart is not.</summary>
    public bool IsRunning(Address process) => _kernel.Table.Find(process)?.Endpoint is not null;

    /// <summary>Whether a local process has the capability in its store. The embedder counts as holding all.</summary>
    public bool Holds(Address process, Capability capability) => _kernel.Table.Find(process)?.Holds(capability) == true;

    /// <summary>Puts capabilities in a local process's store. False if there is no such process, or its store is full.</summary>
    public bool Grant(Address process, params IEnumerable<Capability> capabilities)
    {
        if (_kernel.Table.Find(process) is not { } holder || holder.Capabilities.Bytes >= Limits.MaxCapabilityBytes)
            return false;
        _kernel.Ledger.Grant(holder, capabilities);
        return true;
    }

    /// <summary>
    /// How many more bytes a package's budget and the node's total let it store, which is negative if it is over. It calls each
    /// service's <see cref="NodeService.DiskBytesOf"/>, so hold no lock that those take.
    /// </summary>
    public long DiskRoomOf(PackageId package) => _kernel.Accounts.DiskRoomOf(package);

    /// <summary>A number that nobody can guess, from the node's source of randomness.</summary>
    public ulong NewId() => _endpoint.Pending.NewId();

    /// <summary>Runs work in the background. The node cancels it and waits for it as it stops. An exception is logged.</summary>
    public void Run(Func<CancellationToken, Task> work) => _kernel.Services.Run(Address.Process, work, startsHere: false);

    /// <summary>
    /// As <see cref="Run"/>, but the work starts on this thread, so that what it does before its first await
    /// keeps its order.
    /// </summary>
    public void RunHere(Func<CancellationToken, Task> work) => _kernel.Services.Run(Address.Process, work, startsHere: true);

    /// <summary>
    /// Waits for a task that other work of the node will end. It is <see cref="Task.WaitAsync(CancellationToken)"/>, except that in a
    /// simulation the code goes on in its turn, where it would otherwise go on on the thread pool.
    /// </summary>
    public Task WaitAsync(Task task, CancellationToken cancellationToken = default) =>
        _kernel.Scheduler.WaitAsync(task ?? throw new ArgumentNullException(nameof(task)), cancellationToken);

    /// <summary>
    /// Await it before work that blocks for long, to go on on a new thread. On the sender's thread such work would stop its timeout,
    /// and on the pool's it would delay other senders. A sender has one request in a service at a time, which bounds the threads.
    /// </summary>
    /// <param name="isNeeded">False stays on this thread, as for work that has turned out small.</param>
    public OwnThread MoveToOwnThread(bool isNeeded = true) => isNeeded ? new OwnThread(_kernel.Scheduler) : default;

    /// <summary>
    /// Counts what a thread from <see cref="MoveToOwnThread"/> has used as a local process's CPU time, and sleeps if its package is ahead
    /// of its share. Call it every few milliseconds of long work, and at the end. On any other thread it does nothing.
    /// </summary>
    public void ChargeCpu(Address process)
    {
        ArgumentNullException.ThrowIfNull(process);
        if (process.Node == Address.Node)
            ServiceCpu.Charge(_kernel.Accounts, process.Package);
    }

    /// <summary>
    /// Sends a request, and ignores any response. The task ends when the request is queued or refused, so awaiting it before
    /// sending more keeps the order and lets a full mailbox slow the source down.
    /// </summary>
    public Task SendAsync(Request request, CancellationToken cancellationToken = default) =>
        Envelopes.SendAsync(Envelopes.Wrap(request), cancellationToken);

    /// <summary>Sends a request and gives its response.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(Request request, CancellationToken cancellationToken = default) =>
        Envelopes.CallAsync(request, NewId(), cancellationToken);

    /// <inheritdoc cref="CoreNode.Client{T}(Address, TimeSpan?)"/>
    public T Client<[Contract] T>(Address target, TimeSpan? timeout = null)
        where T : class => Generated.ContractRegistry.Client<T>(new HostContractChannel(CallAsync, target, timeout));
}
