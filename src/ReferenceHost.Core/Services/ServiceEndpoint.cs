using System.Diagnostics;
using System.Runtime.CompilerServices;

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
    private readonly Dictionary<object, ServiceLane> _lanes = [];
    private readonly bool _finishesAll = service.FinishesEveryRequest;

    // A handler may keep its token for work that outlasts it. Linking each to the node's would hold them all until it stops.
    private readonly ConditionalWeakTable<CancellationTokenSource, object?> _tokens = [];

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
        var arrivedAt = _finishesAll ? 0 : kernel.Time.GetTimestamp();
        lock (_gate)
        {
            if (_lanes.TryGetValue(key, out var lane))
                return lane.Add(request, arrivedAt);
            if (!kernel.Services.TryBeginWork())
                return null;
            _lanes.Add(key, new ServiceLane(kernel.Limits));
        }

        if (lendsThread && service.RunsOnSender)
            DrainHere(key, (request, arrivedAt));
        else
            kernel.Scheduler.Post(static work => _ = work.Self.DrainAsync(work.key, work.First), (Self: this, key, First: (request, arrivedAt)));
        return null;
    }

    public void OnProcessExited(ProcessExit exit)
    {
        lock (_gate)
            _lanes.GetValueOrDefault(exit.Process)?.OnSenderEnded();
    }

    /// <summary>Cancels the tokens that handlers have, or have kept.</summary>
    public Task CancelAsync() => Task.WhenAll(_tokens.Select(entry => kernel.Scheduler.CancelAsync(entry.Key)).ToList());

    private void DrainHere(object key, (Envelope, long) first)
    {
        // The handler's awaits must not queue behind an in-process sender that is blocked on this very request.
        var senders = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        _ = DrainAsync(key, first);
        SynchronizationContext.SetSynchronizationContext(senders);
    }

    private async Task DrainAsync(object key, (Envelope, long) first)
    {
        using var work = kernel.Scheduler.BeginWork(Entry.Id, isBackground: false);
        var stopping = kernel.Services.Stopping;
        for ((Envelope, long)? next = first; next is var (request, arrivedAt); next = Next(key))
        {
            work?.Enter(request);

            // What the handler does in turn, over HTTP too, is traced as part of the request.
            if (request.Trace is not null || Activity.Current is not null)
                Activity.Current = request.Trace is { IsStopped: false } span ? span : null;
            var incoming = new ServiceRequest(service.Context, request);
            try
            {
                if (stopping.IsCancellationRequested)
                    continue;
                if (_finishesAll)
                    await service.HandleAsync(incoming, stopping).ConfigureAwait(false);
                else
                    await TakeTurnAsync(key, incoming, arrivedAt).ConfigureAwait(false);
            }
            catch (RequestRefusedException e) when (request.IsAwaited)
            {
                incoming.Fail(SendErrorReason.Refused, null, e.Message);
            }
            catch (Exception e)
            {
                kernel.Services.Report($"{Entry.Id} handled a request from {request.Source}", e);
                if (!stopping.IsCancellationRequested)
                    incoming.Fail(SendErrorReason.Failed, $"the service threw {e.GetType().Name}: {e.Message}");
            }
        }

        kernel.Services.EndWork();
    }

    private async Task TakeTurnAsync(object key, ServiceRequest incoming, long arrivedAt)
    {
        var request = incoming.Envelope;
        var turn = new ServiceTurn(request, kernel.Time, kernel.Scheduler);
        _tokens.Add(turn.Source, null);
        try
        {
            // The node may have begun to stop before the token was listed.
            kernel.Services.Stopping.ThrowIfCancellationRequested();
            lock (_gate)
                _lanes[key].Begin(turn);
            turn.WatchTimeout(arrivedAt);
            var handling = service.HandleAsync(incoming, turn.Source.Token).AsTask();
            if (await Task.WhenAny(handling, turn.GivenUp).ConfigureAwait(false) == handling)
                await handling.ConfigureAwait(false);
            else
                service.Context.Print($"has not finished a request from an earlier run of {request.Source}, and goes on with the next.");
        }
        catch (OperationCanceledException) when (turn.Source.IsCancellationRequested)
        {
            // Nobody waits for it.
        }
        finally
        {
            turn.End();
        }
    }

    private (Envelope, long)? Next(object key)
    {
        lock (_gate)
        {
            var next = _lanes[key].Take();
            if (next is null)
                _lanes.Remove(key);
            return next;
        }
    }
}
