using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.ReferenceHost;

/// <summary>Starts and stops a node's services, and keeps count of their running work so that stopping can wait for it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and late work may still read its token.")]
internal sealed class ServiceHost(Kernel kernel)
{
    private readonly List<NodeService> _services = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _idle = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _started;

    // The node's own share keeps it above zero until the node stops.
    private int _work = 1;

    public CancellationToken Stopping => _stop.Token;

    /// <summary>The service of that type, if the node has it.</summary>
    public T? Find<T>()
        where T : NodeService => _services.OfType<T>().FirstOrDefault();

    /// <summary>How many of a package's processes have ended and left work with a service.</summary>
    public int CountDeparted(PackageId package) => _services
        .SelectMany(service => service.Context.Endpoint.Senders().Concat(service.Callers))
        .Where(process => process.Package == package && kernel.Table.Find(process) is null)
        .Distinct()
        .Count();

    public ServiceContext Add(NodeService service)
    {
        if (kernel.Table.Find(service.Id) is not null)
            throw new NodeStartException($"Two services have the id {service.Id}. Give each its own.");
        var entry = new ProcessEntry(service.Id.At(kernel.NodeName), null, service.IsPublic, service.Trust);
        var context = new ServiceContext(kernel, entry, service);
        service.Attach(context);
        entry.Endpoint = context.Endpoint;
        kernel.Table.Add(entry);
        kernel.Supervisor.Exited += service.OnProcessExited;
        _services.Add(service);
        return context;
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Services hold the network and each other, but no app (CAP-4).
        Capability[] shared =
        [
            Capability.Network(kernel.NodeName),
            .. _services.Select(service => Capability.Messaging(service.Context.Address)),
        ];
        foreach (var service in _services)
            kernel.Ledger.Restore(service.Context.Endpoint.Entry, shared);
        while (_started < _services.Count)
            await _services[_started++].StartAsync(cancellationToken).ConfigureAwait(false);
    }

    public async Task OnBootedAsync(CancellationToken cancellationToken)
    {
        foreach (var service in _services)
            await service.OnBootedAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>False once the node has stopped. Otherwise the caller owes an <see cref="EndWork"/>.</summary>
    public bool TryBeginWork()
    {
        for (var work = Volatile.Read(ref _work); work > 0; work = Volatile.Read(ref _work))
        {
            if (Interlocked.CompareExchange(ref _work, work + 1, work) == work)
                return true;
        }

        return false;
    }

    public void EndWork()
    {
        if (Interlocked.Decrement(ref _work) == 0)
            _idle.SetResult();
    }

    public void Run(ProcessId service, Func<CancellationToken, Task> work)
    {
        if (TryBeginWork())
            ThreadPool.UnsafeQueueUserWorkItem(_ => _ = RunAsync(service, work), null);
    }

    public void Report(string doing, Exception exception)
    {
        if (!Stopping.IsCancellationRequested || exception is not (OperationCanceledException or ObjectDisposedException))
            kernel.Printer.Fault(doing, exception);
    }

    /// <summary>Cancels all work, gives it <paramref name="patience"/> of real time to end, and stops the services.</summary>
    public async Task StopAsync(TimeSpan patience)
    {
        await Guard("cancelling the services' work", _stop.CancelAsync).ConfigureAwait(false);
        foreach (var service in _services)
            service.Context.Endpoint.Pending.Close();
        EndWork();
        await Guard("waiting for the services' work", () => _idle.Task.WaitAsync(patience)).ConfigureAwait(false);
        foreach (var service in _services.Take(_started).Reverse())
            await Guard($"stopping {service.Id}", service.StopAsync).ConfigureAwait(false);
    }

    private async Task RunAsync(ProcessId service, Func<CancellationToken, Task> work)
    {
        await Guard($"{service} worked in the background", () => work(Stopping)).ConfigureAwait(false);
        EndWork();
    }

    private async Task Guard(string doing, Func<Task> step)
    {
        try
        {
            await step().ConfigureAwait(false);
        }
        catch (Exception e)
        {
            Report(doing, e);
        }
    }
}
