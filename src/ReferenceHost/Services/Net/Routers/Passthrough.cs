namespace ProcessLib.ReferenceHost;

/// <summary>A connection that waits at a router for its other half, and then the two. Neither state holds a thread.</summary>
/// <param name="request">What its first half asked for.</param>
/// <param name="first">That half.</param>
internal sealed class Passthrough(RoutingRequest request, Framing first)
{
    private readonly TaskCompletionSource<Framing?> _second = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Source => request.Source;

    public string Target => request.Target;

    /// <summary>Ends once it has both halves, or has given up.</summary>
    public Task Settled => _second.Task;

    /// <summary>Takes over <paramref name="second"/>, if it is what this waits for.</summary>
    public bool TryJoin(string source, string target, Framing second) =>
        (source, target) == (Target, Source) && second.GetType() == first.GetType() && _second.TrySetResult(second);

    /// <summary>Ends it, unless it has been joined.</summary>
    public void StopWaiting() => _second.TrySetResult(null);

    public void Close()
    {
        StopWaiting();
        _closed.TrySetResult();
    }

    /// <summary>Ends when both halves are closed.</summary>
    public async Task RunAsync(NodeLimits limits, CancellationToken stopping)
    {
        using var one = first;
        using var onStop = stopping.Register(Close);
        using (new Timer(_ => StopWaiting(), null, limits.MaxPeerHandshakeTime, Timeout.InfiniteTimeSpan))
            await _second.Task.ConfigureAwait(false);
        using var other = await _second.Task.ConfigureAwait(false);
        if (other is null)
            return;

        one.Socket.BecomeAsync(limits.MaxPeerStall);
        other.Socket.BecomeAsync(limits.MaxPeerStall);
        Task[] copies = [CopyAsync(one, other), CopyAsync(other, one)];
        await Task.WhenAny([.. copies, _closed.Task]).ConfigureAwait(false);

        // A node that has stopped sending still reads what is on its way.
        using (new Timer(_ => Close(), null, limits.MaxPeerHandshakeTime, Timeout.InfiniteTimeSpan))
            await Task.WhenAny(Task.WhenAll(copies), _closed.Task).ConfigureAwait(false);
        one.Socket.Abort();
        other.Socket.Abort();
        await Task.WhenAll(copies).ConfigureAwait(false);
    }

    private static async Task CopyAsync(Framing from, Framing to)
    {
        try
        {
            await from.CopyToAsync(to).ConfigureAwait(false);
        }
        catch (Exception e) when (Handshakes.IsConnectionFault(e))
        {
            // Each end sees for itself that the connection is gone.
        }

        to.Socket.EndOutput();
    }
}
