using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A service's inbox: one lane for each sender, so that a sender's requests take effect in order, and one that floods the
/// service or asks for slow work holds up only itself.
/// </summary>
internal sealed class ServiceEndpoint(Kernel kernel, ProcessEntry entry, NodeService service)
    : Endpoint(entry, kernel.Time, kernel.Randomness)
{
    private readonly Lock _gate = new();

    // A lane exists only while it has work. Another node can claim any process id, so it gets one lane in all.
    private readonly Dictionary<object, Lane> _lanes = [];

    public NodeService Service => service;

    /// <summary>The local processes whose requests it has not finished.</summary>
    public ProcessId[] Senders()
    {
        lock (_gate)
            return [.. _lanes.Keys.OfType<ProcessId>()];
    }

    public override Task? Accept(Envelope request, bool lendsThread)
    {
        var isLocal = request.Source.Node == Address.Node;
        if (!isLocal && !service.AcceptsRemoteRequests)
            return null;
        object key = isLocal ? request.Source.Process : request.Source.Node;
        lock (_gate)
        {
            if (_lanes.TryGetValue(key, out var lane))
                return lane.Add(request, kernel.Limits.MaxMailboxBytes);
            if (!kernel.Services.TryBeginWork())
                return null;
            _lanes.Add(key, new Lane());
        }

        if (lendsThread && service.RunsOnSender)
            DrainHere(key, request);
        else
            kernel.Scheduler.Post(static work => _ = work.Self.DrainAsync(work.Key, work.First), (Self: this, Key: key, First: request));
        return null;
    }

    private void DrainHere(object key, Envelope first)
    {
        // The handler's awaits must not queue behind an in-process sender that is blocked on this very request.
        var senders = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        _ = DrainAsync(key, first);
        SynchronizationContext.SetSynchronizationContext(senders);
    }

    private async Task DrainAsync(object key, Envelope first)
    {
        using var work = kernel.Scheduler.BeginWork(Entry.Id, isBackground: false);
        var stopping = kernel.Services.Stopping;
        for (var request = first; request is not null; request = Next(key))
        {
            work?.Enter(request);

            // What the handler does in turn, over HTTP too, is traced as part of the request.
            if (request.Trace is not null || Activity.Current is not null)
                Activity.Current = request.Trace is { IsStopped: false } span ? span : null;
            try
            {
                if (!stopping.IsCancellationRequested)
                    await service.HandleAsync(new ServiceRequest(service.Context, request), stopping).ConfigureAwait(false);
            }
            catch (Exception e)
            {
                kernel.Services.Report($"{Entry.Id} handled a request from {request.Source}", e);
            }
        }

        kernel.Services.EndWork();
    }

    private Envelope? Next(object key)
    {
        lock (_gate)
        {
            var next = _lanes[key].Take();
            if (next is null)
                _lanes.Remove(key);
            return next;
        }
    }

    private sealed class Lane
    {
        private Queue<Envelope>? _waiting;
        private ByteBudget? _budget;

        public Task? Add(Envelope request, long capacity)
        {
            if ((_budget ??= new(capacity)).Take(request.Size) is { } room)
                return room;
            (_waiting ??= new()).Enqueue(request);
            return null;
        }

        public Envelope? Take()
        {
            if (_waiting is null || !_waiting.TryDequeue(out var request))
                return null;
            _budget!.Return(request.Size);
            return request;
        }
    }
}
