using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

internal sealed partial class EthService
{
    private static readonly TimeSpan SubscribeTimeout = TimeSpan.FromSeconds(30);

    private static void DropAll(EthCaller caller)
    {
        foreach (var subscription in caller.Subscriptions.Values)
            subscription.Drop();
    }

    /// <summary>Another node's service sends a keepalive every 30 s. Its other processes may not know to.</summary>
    private static TimeSpan LeaseOf(Address owner) =>
        owner.Process == SystemProcesses.Eth ? TimeSpan.FromMinutes(2) : TimeSpan.FromHours(2);

    private void Subscribe(ServiceRequest request, EthCaller caller, EthAction.SubscribeLogs action)
    {
        var key = (request.Source, action.SubId);
        if (caller.Subscriptions.TryRemove(key, out var replaced))
            replaced.Drop();
        if (caller.Subscriptions.Count >= Context.Limits.MaxEthSubscriptions)
        {
            AnswerSubscribe(request, Failure(new EthError.RateLimited()));
            return;
        }

        // Known from now on, so that an unsubscribe right behind it finds it.
        var subscription = caller.Subscriptions[key] = new Subscription(Context, caller, _cache, request, action);
        if (IsRemote(request))
            subscription.Lease = Context.Time.CreateTimer(
                _ => subscription.Fail("No keepalive came."),
                null,
                LeaseOf(request.Source),
                Timeout.InfiniteTimeSpan);
        else if (!Context.IsRunning(request.Source))
            OnProcessExited(new(request.Source.Process, ProcessExitReason.Returned, null));

        // The settings may have changed since the request was let in.
        EndUnserved();
        Context.Run(async stopping =>
        {
            using var stop = stopping.UnsafeRegister(_ => subscription.Drop(), null);
            using var lease = subscription.Lease;
            var answer = await OpenAsync(request, subscription).ConfigureAwait(false);
            if (answer is not EthResponse.Ok)
                subscription.Drop();
            AnswerSubscribe(request, answer);
            await subscription.DeliverAsync().ConfigureAwait(false);
            caller.Subscriptions.TryRemove(KeyValuePair.Create(key, subscription));
        });
    }

    private async Task<EthResponse> OpenAsync(ServiceRequest request, Subscription subscription)
    {
        var chainId = subscription.Action.ChainId;
        try
        {
            var (answer, _) = await _failover.AskAsync(
                Settings.ProvidersOf(chainId, request.Source.Node).FindAll(provider => provider.CanSubscribe),
                TimeFor(request, SubscribeTimeout, SubscribeTimeout),
                AskKind.Subscription,
                (provider, token) => provider.SubscribeAsync(subscription, token),
                subscription.Ended).ConfigureAwait(false);

            // The subscriber reads next to learn what came before its first update.
            if (answer is EthResponse.Ok)
                _cache.Forget(chainId);

            // ETH-16 has one error for every refusal. The provider's words have been printed.
            return answer is EthResponse.Err { Error: EthError.RpcError } ? Failure(new EthError.NoRpcForChain()) : answer;
        }
        catch (OperationCanceledException)
        {
            // It was ended while it opened. If that was a failure, an update says so next.
            return new EthResponse.Ok();
        }
    }

    /// <summary>A relay's client waits for this itself, although its rsvp names the subscriber (ETH-3).</summary>
    private void AnswerSubscribe(ServiceRequest request, EthResponse answer) =>
        Context.Envelopes.Respond(
            request.Envelope.Id,
            IsRemote(request) ? request.Source : request.Envelope.ReplyTo,
            new Response(Json.Serialize(answer)));

    private void Unsubscribe(ServiceRequest request, EthCaller caller, ulong id)
    {
        caller.Subscriptions.TryRemove((request.Source, id), out var subscription);
        subscription?.Drop();
        Answer(request, subscription is null ? Failure(new EthError.MalformedRequest()) : new EthResponse.Ok());
    }

    /// <summary>Takes an update from a relay (ETH-31, ETH-32).</summary>
    private Task PassOnAsync(ServiceRequest request, Result<EthSub, EthSubError> update)
    {
        var id = update.IsOk ? update.Value.Id : update.Error.Id;
        if (!_links.Subscriptions.TryGetValue((request.Source.Node, id), out var feed))
        {
            return update.IsOk
                ? Context.SendAsync(
                    new Request(request.Source, Json.Serialize<EthAction>(new EthAction.UnsubscribeLogs(id))),
                    Context.Stopping)
                : Task.CompletedTask;
        }

        if (update.IsOk)
            feed.Take(update.Value.Result, request.Metadata);
        else
            feed.Subscription.Fail(update.Error.Error);
        return Task.CompletedTask;
    }

    /// <summary>Takes a subscriber's keepalive, or the count with which a relay follows one.</summary>
    private void KeepAlive(ServiceRequest request, ulong id)
    {
        if (request.Metadata is { } count && _links.Subscriptions.TryGetValue((request.Source.Node, id), out var feed))
        {
            feed.Check(count);
        }
        else if (_callers.TryGetValue(KeyOf(request), out var caller)
            && caller.Subscriptions.TryGetValue((request.Source, id), out var subscription))
        {
            subscription.Lease?.Change(LeaseOf(request.Source), Timeout.InfiniteTimeSpan);
            subscription.PostCount();
        }
        else if (request.Metadata is null || request.Timeout is not null)
        {
            request.Respond(new Response(Json.Serialize(Result.Err<EthSub, EthSubError>(new(id, "Subscription not found")))));
        }
    }

    private void EndUnserved()
    {
        foreach (var (_, caller) in _callers.Where(caller => caller.Key is string node && !Settings.Serves(node)))
        {
            foreach (var subscription in caller.Subscriptions.Values)
                subscription.Fail($"{Context.Address.Node} no longer serves this node.");
        }
    }

    private Dictionary<Address, IReadOnlyDictionary<ulong, string?>> ListSubscriptions() => _callers.Values
        .SelectMany(caller => caller.Subscriptions.Values)
        .Where(subscription => !subscription.Ended.IsCancellationRequested)
        .GroupBy(subscription => subscription.Origin.Source)
        .ToDictionary(
            own => own.Key,
            IReadOnlyDictionary<ulong, string?> (own) =>
                own.ToDictionary(one => one.Relayed?.Id ?? one.Action.SubId, one => one.Relayed?.Node));
}
