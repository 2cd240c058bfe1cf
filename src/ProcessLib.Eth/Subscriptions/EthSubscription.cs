using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>
/// A subscription's updates, in order, for one <c>await foreach</c>. Leaving the loop or disposing it unsubscribes. If it fails,
/// the updates that did come are given first, and then an <see cref="EthException"/> with <see cref="EthError.SubscriptionClosed"/>.
/// </summary>
/// <typeparam name="T">What each update is.</typeparam>
public sealed class EthSubscription<T> : IAsyncEnumerable<T>, IDisposable
{
    private const int MaxUnreadBytes = 16 << 20;

    private readonly Queue<RawJson> _unread = new();
    private readonly Signal _signal = new();
    private readonly ulong _chainId;
    private readonly WireConverter<T> _converter;
    private EthSubError? _failure;
    private int _unreadBytes;
    private bool _isRead;
    private bool _isDisposed;

    internal EthSubscription(ulong chainId, WireConverter<T> converter) => (_chainId, _converter) = (chainId, converter);

    internal Subscriber.Link? Link { get; set; }

    /// <inheritdoc/>
    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        if (_isRead)
            throw new InvalidOperationException("A subscription is read by one loop. Subscribe again for another.");
        _isRead = true;
        using (this)
        {
            while (!_isDisposed)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (_unread.TryDequeue(out var update))
                    yield return Read(update);
                else if (_failure is { } failure)
                    throw new EthException(
                        "Listening",
                        _chainId,
                        new EthError.SubscriptionClosed(failure.Id),
                        new IOException(failure.Error));
                else
                    await _signal.WaitAsync(cancellationToken);
            }
        }
    }

    /// <summary>Unsubscribes, and ends the loop that reads it.</summary>
    public void Dispose()
    {
        Link?.Dispose();
        _isDisposed = true;
        _unread.Clear();
        _signal.Ring();
    }

    internal void Post(Result<EthSub, EthSubError> update)
    {
        if (!update.TryGetValue(out var next, out var error))
        {
            _failure ??= error;
        }
        else if (_failure is null && _unreadBytes < MaxUnreadBytes)
        {
            _unread.Enqueue(next.Result);
            _unreadBytes += next.Result.Utf8.Length;
        }
        else
        {
            _failure ??= new EthSubError(next.Id, "More than 16 MiB of updates were left unread.");
            Link?.Dispose();
        }

        _signal.Ring();
    }

    private T Read(RawJson update)
    {
        _unreadBytes -= update.Utf8.Length;
        try
        {
            return Json.Deserialize(update.Utf8, _converter);
        }
        catch (JsonException e)
        {
            throw new EthException("Listening", _chainId, new EthError.RpcMalformedResponse(), e);
        }
    }
}
