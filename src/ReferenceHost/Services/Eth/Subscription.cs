using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Threading.Channels;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Carries one subscription's updates to its owner, in order. While the owner's mailbox is full they wait here. None is ever
/// skipped: the owner gets all of them up to some point, and then the error that ends it (ETH-18, ETH-19).
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The token sources have no timers, and providers may read their tokens late.")]
internal sealed class Subscription(
    ServiceContext node,
    EthCaller caller,
    ResultCache cache,
    ServiceRequest request,
    EthAction.SubscribeLogs action)
{
    // Roughly what an empty update costs, so that a flood of them is bounded too.
    private const int Overhead = 64;

    // Null stands for the count of the updates so far.
    private readonly Channel<byte[]?> _updates = Channel.CreateUnbounded<byte[]?>(new() { SingleReader = true });
    private readonly CancellationTokenSource _ended = new();
    private readonly CancellationTokenSource _dropped = new();
    private readonly bool _isCounted = request.Source.Node != node.Address.Node && request.Metadata == RelayFeed.CountWanted;
    private string? _error;
    private int _countsQueued;
    private long _updatedAt = node.Time.GetTimestamp();

    public Envelope Origin => request.Envelope;

    public EthAction.SubscribeLogs Action => action;

    /// <summary>The node that feeds it and the id that is used there, if it is relayed.</summary>
    public (string Node, ulong Id)? Relayed { get; set; }

    /// <summary>For another node's subscription, the timer that ends it unless a keepalive comes.</summary>
    public ITimer? Lease { get; set; }

    /// <summary>Cancelled once it takes no more updates.</summary>
    public CancellationToken Ended => _ended.Token;

    public TimeSpan Silence => node.Time.GetElapsedTime(Volatile.Read(ref _updatedAt));

    public void Post(RawJson result)
    {
        // Whoever hears of a new block may read from it next.
        cache.Forget(action.ChainId);
        Volatile.Write(ref _updatedAt, node.Time.GetTimestamp());
        var body = Json.Serialize(Result.Ok<EthSub, EthSubError>(new(action.SubId, result)));
        if (body.Length > ServiceReplies.Room(request, node.Limits))
            Fail("An update was too large for a message.");
        else if (!caller.TryQueue(body.Length + Overhead))
            Fail($"The subscriber fell more than {node.Limits.MaxEthQueueBytes} bytes behind.");
        else if (!_updates.Writer.TryWrite(body))
            caller.Dequeue(body.Length + Overhead);
    }

    /// <summary>Tells an owner that counts its updates how many it should have, since none may follow the one that it has lost.</summary>
    public void PostCount()
    {
        if (_isCounted && Interlocked.Exchange(ref _countsQueued, 1) == 0)
            _updates.Writer.TryWrite(null);
    }

    /// <summary>Ends it, and tells the owner after the updates that wait.</summary>
    public void Fail(string error)
    {
        Interlocked.CompareExchange(ref _error, error, null);
        _updates.Writer.TryComplete();
        _ended.Cancel();
    }

    /// <summary>Ends it without another word (ETH-20).</summary>
    public void Drop()
    {
        _dropped.Cancel();
        _updates.Writer.TryComplete();
        _ended.Cancel();
    }

    /// <summary>Delivers until it has ended and its queue is empty.</summary>
    public async Task DeliverAsync()
    {
        var count = 0UL;
        await foreach (var body in _updates.Reader.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
        {
            if (body is null)
            {
                Volatile.Write(ref _countsQueued, 0);
                await SendAsync(Json.Serialize(action.SubId), count).ConfigureAwait(false);
                continue;
            }

            await SendAsync(body, ++count).ConfigureAwait(false);
            caller.Dequeue(body.Length + Overhead);
        }

        if (_error is { } error)
            await SendAsync(Json.Serialize(Result.Err<EthSub, EthSubError>(new(action.SubId, error)))).ConfigureAwait(false);
    }

    private async Task SendAsync(byte[] body, ulong? count = null)
    {
        if (_dropped.IsCancellationRequested)
            return;

        // A node that relays to its own process finds that process by the rsvp (ETH-31).
        var update = node.Envelopes.Wrap(new Request(request.Source, body)) with
        {
            Rsvp = request.Source.Node == node.Address.Node ? null : Origin.Rsvp,
            Metadata = _isCounted ? count?.ToString(CultureInfo.InvariantCulture) : null,
        };
        await node.Envelopes.FeedAsync(update, _dropped.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
