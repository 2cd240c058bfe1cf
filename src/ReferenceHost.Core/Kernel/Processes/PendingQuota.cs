namespace ProcessLib.ReferenceHost;

/// <summary>
/// Bounds what one run of a process makes the node keep: its requests until it has their outcomes, and responses
/// until it reads them.
/// </summary>
internal sealed class PendingQuota(NodeLimits limits, MemoryHold memory)
{
    // So much of each kind is not charged, so that a process that has filled its package's memory can still make calls.
    private const long FreeBytes = 1 << 20;

    // Only the process's own thread changes these three.
    private int _requests;
    private long _requestBytes;
    private long _chargedForRequests;

    private long _unreadBytes;
    private long _chargedForResponses;

    public bool HasRequests => Volatile.Read(ref _requests) > 0;

    /// <exception cref="ProcessFailedException">It has too many.</exception>
    public void AddRequest(long bytes)
    {
        _requestBytes += bytes;
        if (++_requests > limits.MaxPendingRequests || _requestBytes > limits.MaxPendingBytes)
        {
            throw new ProcessFailedException(
                $"It has {_requests:N0} requests of {_requestBytes:N0} bytes outstanding, " +
                $"which exceeds {nameof(NodeLimits.MaxPendingRequests)} " +
                $"or {nameof(NodeLimits.MaxPendingBytes)}. Receive some responses before sending more.");
        }

        if (!Charge(ref _chargedForRequests, _requestBytes))
        {
            throw new ProcessFailedException(
                $"Its {_requestBytes:N0} bytes of outstanding requests pass {memory.Account.MemoryLimit}. Receive some responses first.")
            {
                IsOverBudget = true,
            };
        }
    }

    public void RemoveRequest(long bytes)
    {
        _requests--;
        Charge(ref _chargedForRequests, _requestBytes -= bytes);
    }

    /// <summary>A mailbox admits every response, so this is what stops a process from piling up answers that it never reads.</summary>
    public bool TryAddResponse(long bytes)
    {
        var unread = Interlocked.Add(ref _unreadBytes, bytes);
        if (unread <= limits.MaxPendingBytes && Charge(ref _chargedForResponses, unread))
            return true;
        RemoveResponse(bytes);
        return false;
    }

    public void RemoveResponse(long bytes) => Charge(ref _chargedForResponses, Interlocked.Add(ref _unreadBytes, -bytes));

    private bool Charge(ref long charged, long bytes) => memory.TrySet(ref charged, Math.Max(0, bytes - FreeBytes));
}
