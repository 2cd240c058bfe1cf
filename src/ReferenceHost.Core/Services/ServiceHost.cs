using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>Starts and stops a node's services, and keeps count of their running work so that stopping can wait for it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and late work may still read its token.")]
internal sealed class ServiceHost(Kernel kernel)
{
    private readonly List<ServiceEndpoint> _endpoints = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _idle = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _started;

    // The node's own share keeps it above zero until the node stops.
    private int _work = 1;

    public CancellationToken Stopping => _stop.Token;

    /// <summary>How many of a package's processes have ended and left work with a service.</summary>
    public int CountDeparted(PackageId package) => _endpoints
        .SelectMany(endpoint => endpoint.Senders().Concat(endpoint.Service.Callers))
        .Where(process => process.Package == package && kernel.Table.Find(process) is null)
        .Distinct()
        .Count();

    public long DiskBytesOf(PackageId package) => _endpoints.Take(_started).Sum(endpoint => endpoint.Service.DiskBytesOf(package));

    /// <summary>Whether a service has yet to finish a request from one of a package's processes.</summary>
    public bool HasWorkFrom(PackageId package) => _endpoints.Any(endpoint => endpoint.Senders().Any(sender => sender.Package == package));

    public ServiceContext Add(NodeService service)
    {
        if (kernel.Table.Find(service.Id) is not null)
            throw new NodeStartException($"Two services have the id {service.Id}. Give each its own.");
        var trust = service is HostService ? Trust.Full : service.MayMessageAll ? Trust.MessagesAll : Trust.None;
        var entry = new ProcessEntry(service.Id.At(kernel.NodeName), null, service.IsPublic, trust)
        {
            ReachesOutside = service.ReachesOutside,
        };
        var endpoint = new ServiceEndpoint(kernel, entry, service);
        var context = new ServiceContext(kernel, endpoint, kernel.Options.LoggerFactory.CreateLogger(service.GetType()));
        service.Attach(context);
        entry.Endpoint = endpoint;
        kernel.Table.Add(entry);
        kernel.Supervisor.Exited += endpoint.OnProcessExited;
        kernel.Supervisor.Exited += service.OnProcessExited;
        _endpoints.Add(endpoint);
        return context;
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Services hold the network and each other, but no app (CAP-4).
        Capability[] shared =
        [
            Capability.Network(kernel.NodeName),
            .. _endpoints.Select(endpoint => Capability.Messaging(endpoint.Address)),
        ];
        foreach (var endpoint in _endpoints)
            kernel.Ledger.Restore(endpoint.Entry, shared);
        while (_started < _endpoints.Count)
            await _endpoints[_started++].Service.StartAsync(cancellationToken).ConfigureAwait(false);
    }

    public async Task OnBootedAsync(CancellationToken cancellationToken)
    {
        foreach (var endpoint in _endpoints)
            await endpoint.Service.OnBootedAsync(cancellationToken).ConfigureAwait(false);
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

    public void Run(ProcessId service, Func<CancellationToken, Task> work, bool startsHere)
    {
        if (!TryBeginWork())
            return;
        var watched = kernel.Scheduler.BeginWork(service, isBackground: true);
        if (startsHere)
            _ = RunAsync(service, work, watched);
        else
            kernel.Scheduler.Post(
                static run => _ = run.Host.RunAsync(run.service, run.work, run.watched), (Host: this, service, work, watched));
    }

    public void Report(string doing, Exception exception)
    {
        if (!Stopping.IsCancellationRequested || exception is not (OperationCanceledException or ObjectDisposedException))
            kernel.Printer.Fault(doing, exception);
    }

    /// <summary>Cancels all work, and stops the services. Each step gets <paramref name="patience"/> of real time.</summary>
    public async Task StopAsync(TimeSpan patience)
    {
        await Guard("cancelling the services' work", CancelAsync, patience).ConfigureAwait(false);
        foreach (var endpoint in _endpoints)
            endpoint.Pending.Close();
        EndWork();
        await Guard("waiting for the services' work", () => _idle.Task, patience).ConfigureAwait(false);
        foreach (var service in _endpoints.Take(_started).Select(endpoint => endpoint.Service).Reverse())
            await Guard($"stopping {service.Id}", () => Task.Run(service.StopAsync), patience).ConfigureAwait(false);
    }

    private Task CancelAsync() =>
        Task.WhenAll([kernel.Scheduler.CancelAsync(_stop), .. _endpoints.Select(endpoint => endpoint.CancelAsync())]);

    private async Task RunAsync(ProcessId service, Func<CancellationToken, Task> work, IServiceWork? watched)
    {
        watched?.Enter(null);
        try
        {
            await work(Stopping).ConfigureAwait(false);
        }
        catch (Exception e)
        {
            Report($"{service} worked in the background", e);
        }

        watched?.Dispose();
        EndWork();
    }

    private async Task Guard(string doing, Func<Task> step, TimeSpan patience)
    {
        try
        {
            var task = step();
            await task.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (task.IsCompleted)
                await task.ConfigureAwait(false);
            else
                kernel.Printer.Print(SystemProcesses.Kernel, 0, $"gave up {doing} after {patience.TotalSeconds} s.");
        }
        catch (Exception e)
        {
            Report(doing, e);
        }
    }
}
