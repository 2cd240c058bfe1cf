using System.Collections.Concurrent;
using System.Globalization;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>What this node has asked of other nodes.</summary>
internal sealed class RelayLinks
{
    /// <summary>
    /// The subscriptions, by the relay and the id that it knows. With the node in the key, no other can feed or end one (ETH-32).
    /// </summary>
    public ConcurrentDictionary<(string Node, ulong Id), RelayFeed> Subscriptions { get; } = [];

    /// <summary>The ids of the messages that await a relay. One that arrives again has gone round in a circle.</summary>
    public ConcurrentDictionary<ulong, bool> Messages { get; } = [];
}

/// <summary>The same service on another node (ETH-30 to ETH-34).</summary>
internal sealed class RelayProvider(ProviderConfig config, ServiceContext node, RelayLinks links) : Provider(config)
{
    private const ulong CallSeconds = 60;

    private static readonly TimeSpan KeepaliveInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromHours(2);

    private Address Target => SystemProcesses.Eth.At(Relay!);

    public override async Task<EthResponse> CallAsync(EthAction.Request call, Envelope origin, CancellationToken cancellationToken) =>
        await AskAsync(call, origin, cancellationToken).ConfigureAwait(false) is var answer and not EthResponse.Ok
            ? answer
            : throw ProviderException.Garbage();

    public override async Task<EthResponse> SubscribeAsync(Subscription subscription, CancellationToken cancellationToken)
    {
        // The subscriber's own id could clash with another process's at the relay.
        var id = node.NewId();
        links.Subscriptions[(Relay!, id)] = new RelayFeed(Relay!, subscription);
        EthResponse? answer = null;
        try
        {
            answer = await AskAsync(subscription.Action with { SubId = id }, subscription.Origin, cancellationToken).ConfigureAwait(false);
            return answer is EthResponse.Response ? throw ProviderException.Garbage() : answer;
        }
        finally
        {
            if (answer is EthResponse.Ok)
            {
                subscription.Relayed = (Relay!, id);
                node.Run(_ => KeepAliveAsync(id, subscription));
            }
            else
            {
                // If it opens after all, its first update is answered with an unsubscribe.
                links.Subscriptions.TryRemove((Relay!, id), out _);
            }
        }
    }

    public override void Dispose()
    {
        foreach (var (key, feed) in links.Subscriptions)
        {
            if (key.Node == Relay && feed.Subscription.Action.ChainId == Config.ChainId)
                feed.Subscription.Fail($"The relay {Relay} was removed.");
        }
    }

    private async Task<EthResponse> AskAsync(EthAction action, Envelope origin, CancellationToken cancellationToken)
    {
        var request = new Request(Target, Json.Serialize(action))
        {
            Timeout = TimeSpan.FromSeconds(CallSeconds),
            Metadata = action is EthAction.SubscribeLogs ? RelayFeed.CountWanted : null,
        };

        // An id travels on from node to node, so that a circle shows. A process's own is not unique: requests that inherit share one.
        var id = origin.Source.Node == node.Address.Node ? node.NewId() : origin.Id;
        if (!links.Messages.TryAdd(id, true))
            return new EthResponse.Err(new EthError.NoRpcForChain());
        try
        {
            var response = await node.Envelopes.CallAsync(request, id, cancellationToken).ConfigureAwait(false);
            return Json.TryDeserialize<EthResponse>(response.Body.Span, out var answer) ? answer : throw ProviderException.Garbage();
        }
        catch (SendException e)
        {
            var isOffline = e.Error.Kind == SendErrorKind.Offline;
            throw new ProviderException(isOffline ? "it is offline or unknown" : "it did not answer") { WasNotTaken = isOffline };
        }
        finally
        {
            links.Messages.TryRemove(id, out _);
        }
    }

    private async Task KeepAliveAsync(ulong id, Subscription subscription)
    {
        try
        {
            while (!subscription.Ended.IsCancellationRequested)
            {
                var next = Task.Delay(KeepaliveInterval, node.Time, subscription.Ended);
                if (subscription.Silence >= LongestSilence)
                    subscription.Fail($"The relay {Relay} has sent nothing for {LongestSilence.TotalHours} hours.");
                else if (await FindTroubleAsync(id, subscription.Ended).ConfigureAwait(false) is { } trouble)
                    subscription.Fail($"The relay {Relay} {trouble}.");
                await next.ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException)
        {
            // The subscription has ended.
        }

        links.Subscriptions.TryRemove((Relay!, id), out _);
        await node.SendAsync(new Request(Target, Json.Serialize<EthAction>(new EthAction.UnsubscribeLogs(id))), node.Stopping)
            .ConfigureAwait(false);
    }

    /// <summary>A relay that knows the subscription does not answer a keepalive (ETH-33).</summary>
    private async Task<string?> FindTroubleAsync(ulong id, CancellationToken cancellationToken)
    {
        try
        {
            await node.CallAsync(
                    new Request(Target, id.ToString(CultureInfo.InvariantCulture)) { Timeout = KeepaliveInterval },
                    cancellationToken)
                .ConfigureAwait(false);
            return "no longer has the subscription";
        }
        catch (SendException e)
        {
            return e.Error.Kind == SendErrorKind.Offline ? "is offline" : null;
        }
    }
}
