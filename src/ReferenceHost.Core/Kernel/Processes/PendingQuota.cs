namespace ProcessLib.ReferenceHost;

/// <summary>Bounds what one run of a process makes the node keep: its requests until it has their outcomes, and responses until it reads them.</summary>
internal sealed class PendingQuota(NodeLimits limits)
{
    // Only the process's own thread changes these two.
    private int _requests;
    private long _requestBytes;

    private long _unreadBytes;

    /// <exception cref="ProcessFailedException">It has too many.</exception>
    public void AddRequest(long bytes)
    {
        _requestBytes += bytes;
        if (++_requests > limits.MaxPendingRequests || _requestBytes > limits.MaxPendingBytes)
        {
            throw new ProcessFailedException(
                $"It has {_requests:N0} requests of {_requestBytes:N0} bytes outstanding, which exceeds {nameof(NodeLimits.MaxPendingRequests)} " +
                $"or {nameof(NodeLimits.MaxPendingBytes)}. Receive some responses before sending more.");
        }
    }

    public void RemoveRequest(long bytes)
    {
        _requests--;
        _requestBytes -= bytes;
    }

    /// <summary>A mailbox admits every response, so this is what stops a process from piling up answers that it never reads.</summary>
    public bool TryAddResponse(long bytes)
    {
        if (Interlocked.Add(ref _unreadBytes, bytes) <= limits.MaxPendingBytes)
            return true;
        RemoveResponse(bytes);
        return false;
    }

    public void RemoveResponse(long bytes) => Interlocked.Add(ref _unreadBytes, -bytes);
}
