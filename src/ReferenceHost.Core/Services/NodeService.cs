namespace ProcessLib.ReferenceHost;

/// <summary>
/// A part of the host that processes reach by message, as they do the VFS. Add one through the <c>Services</c> of the node's options.
/// An instance serves one node.
/// </summary>
/// <param name="id">The id that processes send to.</param>
public abstract class NodeService(ProcessId id)
{
    private ServiceContext? _context;

    /// <summary>The id that processes send to.</summary>
    public ProcessId Id { get; } = id;

    /// <summary>
    /// Whether every local process may message it. Defaults to false. To get a response, a private process must grant it messaging.
    /// </summary>
    public virtual bool IsPublic => false;

    /// <summary>Whether requests from other nodes reach it. Defaults to false, which drops them.</summary>
    public virtual bool AcceptsRemoteRequests => false;

    /// <summary>
    /// Whether <see cref="HandleAsync"/> may start on the sending process's thread, which saves two hand-offs. Defaults to false.
    /// Until the handler first awaits, that process can neither time out nor be killed, so it must be quick up to there.
    /// </summary>
    public virtual bool RunsOnSender => false;

    /// <summary>
    /// Whether every request is sure to end, and should be carried out even if nobody waits for it any more, as a write should.
    /// Its token is then cancelled only when the node stops. Defaults to false.
    /// </summary>
    public virtual bool FinishesEveryRequest => false;

    /// <summary>Whether it may message every local process, as the VFS may, with no grant. Defaults to false.</summary>
    public virtual bool MayMessageAll => false;

    /// <summary>Whether a request to it counts against <see cref="Budget.MaxOutgoingRequestsPerSecond"/>. Defaults to false.</summary>
    public virtual bool ReachesOutside => false;

    /// <summary>
    /// The processes for which it may have work in the background, which goes on when they end. Until it is done they count against
    /// <see cref="NodeLimits.MaxPackageProcesses"/>, so that a package cannot pile such work up.
    /// </summary>
    protected internal virtual IEnumerable<ProcessId> Callers => [];

    /// <summary>The node as this service sees it, from <see cref="StartAsync"/> on.</summary>
    protected internal ServiceContext Context =>
        _context ?? throw new InvalidOperationException($"The service {Id} has not been added to a node.");

    internal void Attach(ServiceContext context) => _context = _context is null
        ? context
        : throw new InvalidOperationException($"The service {Id} belongs to another node. Give each node an instance of its own.");

    /// <summary>Called before any process runs, in the order of the services. An exception fails the node's start.</summary>
    protected internal virtual Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Called once the stored processes are back, which is the time to let the outside world in.</summary>
    protected internal virtual Task OnBootedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>
    /// Handles a request. One process's requests are handled in order, each after the last has ended; those of different
    /// processes, at once. For work that should not hold up the sender's next request, use <see cref="ServiceContext.Run"/>.
    /// An exception is logged.
    /// </summary>
    /// <param name="request">The request.</param>
    /// <param name="cancellationToken">
    /// Cancelled when the node stops, and while this runs also when the sender has timed out or ended. A handler that outlasts its
    /// sender and holds up that process's next run is left behind.
    /// </param>
    protected internal abstract ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken);

    /// <summary>
    /// What it stores for a package, which counts against <see cref="Budget.MaxDiskBytes"/>. It is asked at every write of a package
    /// with such a budget, from any thread, so keep the figure at hand.
    /// </summary>
    protected internal virtual long DiskBytesOf(PackageId package) => 0;

    /// <summary>Called when a run of a process ends, to free what the service keeps for it. It must not block.</summary>
    protected internal virtual void OnProcessExited(ProcessExit processExit)
    {
    }

    /// <summary>Called as the node stops, in reverse order, once no handler is running; also after a failed start.</summary>
    /// <remarks>The node waits 10 s for it.</remarks>
    protected internal virtual Task StopAsync() => Task.CompletedTask;
}
