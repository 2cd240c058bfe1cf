namespace ProcessLib.Eth;

public sealed partial class EthProvider
{
    private Subscriber Subscriber => Client.Process.Feature(static process => new Subscriber(process.Eth));

    /// <summary>
    /// Gives the logs that match, past and then live, in order and each once, however the provider fails. When a block is replaced,
    /// its logs come again, newest first and marked <see cref="EthLog.Removed"/>.
    /// </summary>
    /// <param name="filter">
    /// Without a <see cref="LogFilter.FromBlock"/>, only new logs come. With a <see cref="LogFilter.ToBlock"/> number, they end there.
    /// </param>
    /// <param name="options">Where to resume, and how deep a block must be.</param>
    [RequiresService("timer:distro:sys")]
    public IAsyncEnumerable<EthLog> FollowLogsAsync(LogFilter filter, FollowOptions? options = null) =>
        LogFollower.EachAsync(FollowBatchesAsync(filter, options));

    /// <summary>
    /// As <see cref="FollowLogsAsync"/>, but the logs of each range of blocks come together, so that one transaction can store them.
    /// </summary>
    [RequiresService("timer:distro:sys")]
    public IAsyncEnumerable<LogBatch> FollowBatchesAsync(LogFilter filter, FollowOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(filter);
        options ??= new();
        if (filter.FromBlock is { } from && (from.Hash is not null || from == BlockId.Pending))
            throw new ArgumentException("A follower starts at a block's number, or at a tag other than pending.", nameof(filter));
        if (filter.ToBlock is { Number: null } to && to != BlockId.Latest)
            throw new ArgumentException(
                "A follower ends at a block's number. To stay behind the latest block, set Confirmations.",
                nameof(filter));
        if (options.MaxRange == 0 || options.PollInterval <= TimeSpan.Zero)
            throw new ArgumentException("MaxRange and PollInterval must be above zero.", nameof(options));
        return LogFollower.RunAsync(this, filter, options);
    }

    /// <summary>Subscribes to new logs. It ends if the connection does, which <see cref="FollowLogsAsync"/> survives.</summary>
    public Task<EthSubscription<EthLog>> SubscribeLogsAsync(LogFilter filter, CancellationToken cancellationToken = default) =>
        SubscribeAsync<EthLog>(SubscriptionKind.Logs, RawJson.From(filter), cancellationToken);

    /// <summary>Subscribes to the headers of new blocks.</summary>
    public Task<EthSubscription<Block>> SubscribeBlocksAsync(CancellationToken cancellationToken = default) =>
        SubscribeAsync<Block>(SubscriptionKind.NewHeads, default, cancellationToken);

    /// <summary>Subscribes to anything, and reads each update as a <typeparamref name="T"/>.</summary>
    public async Task<EthSubscription<T>> SubscribeAsync<[WireType] T>(
        SubscriptionKind kind,
        RawJson parameters = default,
        CancellationToken cancellationToken = default)
    {
        var subscription = new EthSubscription<T>(ChainId, Json.GetConverter<T>());
        subscription.Link = await ListenAsync(kind, parameters, subscription.Post, cancellationToken);
        return subscription;
    }

    /// <summary>Subscribes to new logs for a loop of your own, which reads the updates with <see cref="EthClient.ReadUpdate"/>.</summary>
    /// <param name="id">Names the subscription within this process. One in use is replaced.</param>
    /// <param name="filter">Which logs.</param>
    public void Subscribe(ulong id, LogFilter filter) => Open(id, SubscriptionKind.Logs, RawJson.From(filter), CallMode.Blocking).Now();

    /// <summary>Ends a subscription of <see cref="Subscribe"/>, or gives false if there is none such.</summary>
    public bool Unsubscribe(ulong id)
    {
        try
        {
            Act(new EthAction.UnsubscribeLogs(id), "Unsubscribing", CallMode.Blocking).Now();
            return true;
        }
        catch (EthException e) when (e.Error is EthError.MalformedRequest)
        {
            return false;
        }
    }

    internal async Task<Subscriber.Link> ListenAsync(
        SubscriptionKind kind, RawJson parameters, Action<Result<EthSub, EthSubError>> onUpdate, CancellationToken cancellationToken)
    {
        // Known before it is open, as an update may overtake the answer.
        var link = Subscriber.Add(onUpdate);
        try
        {
            await Open(link.Id, kind, parameters, CallMode.Async(cancellationToken));
            return link;
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    private ValueTask Open(ulong id, SubscriptionKind kind, RawJson parameters, CallMode mode) =>
        Act(new EthAction.SubscribeLogs(id, ChainId, kind, parameters), EthException.Subscribing, mode);

    private async ValueTask Act(EthAction action, string what, CallMode mode)
    {
        var answer = await Client.AskAsync(Json.Serialize(action), Json.GetConverter<EthResponse>(), what, ChainId, mode);
        if (answer is not EthResponse.Ok)
            throw new EthException(what, ChainId, (answer as EthResponse.Err)?.Error ?? new EthError.RpcMalformedResponse());
    }
}
