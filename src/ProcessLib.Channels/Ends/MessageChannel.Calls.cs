using System.Threading.Channels;

namespace ProcessLib.Channels;

public sealed partial class MessageChannel
{
    private CallQueue? _calls;

    /// <summary>
    /// Sends a call, and waits for its answer. All other messages stay on the channel for its reader. Calls leave in order, and those
    /// whose answers could be confused take turns. An interface file gives each of its calls a method that does this.
    /// </summary>
    /// <param name="call">The call.</param>
    /// <param name="timeout">How long to wait, its turn included. The default is 5 s.</param>
    /// <param name="cancellationToken">Ends the wait. A call that was sent is not taken back, and its answer is dropped.</param>
    /// <exception cref="ChannelErrorException">The answer is an error.</exception>
    /// <exception cref="ChannelClosedException">Either end was closed before the answer came.</exception>
    /// <exception cref="TimeoutException">No answer came in time.</exception>
    /// <exception cref="ChannelException">The answer cannot be read.</exception>
    /// <inheritdoc cref="Send" path="/exception"/>
    public Task<TReply> CallAsync<TReply>(
        IChannelCall<TReply> call, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
        where TReply : IChannelMessage
    {
        ArgumentNullException.ThrowIfNull(call);
        CheckHeld();
        if (IsStartup)
            throw new InvalidOperationException("The start-up channel has no other end to call. Call on a dependency's channel.");
        var limit = timeout ?? TimeSpan.FromSeconds(Request.DefaultTimeoutSeconds);
        if (limit != Timeout.InfiniteTimeSpan)
            ArgumentOutOfRangeException.ThrowIfLessThan(limit, TimeSpan.Zero, nameof(timeout));
        var pending = new PendingCall<TReply>(call, Hub.Codec.Find(call.GetType()), Hub.Codec.Find(typeof(TReply)));
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<TReply>(cancellationToken);

        // The answer is no response, and so does not bring back the prompt of a request that the caller is handling.
        Hub.Process.Exchange.Prompt?.Defer();
        (_calls ??= new(this)).Add(pending, limit, cancellationToken);
        Recheck();
        return pending.Task;
    }

    /// <summary>
    /// As <see cref="CallAsync"/>, for a <see cref="MainLoop{TState}"/> or a script. Meanwhile the process's tasks run, and its other
    /// messages are kept.
    /// </summary>
    /// <exception cref="InvalidOperationException">A <see cref="ProcessApp"/> is running.</exception>
    /// <inheritdoc cref="CallAsync" path="/exception"/>
    public TReply Call<TReply>(IChannelCall<TReply> call, TimeSpan? timeout = null)
        where TReply : IChannelMessage
    {
        CheckHeld();

        // Parts of other handlers would run in the middle of one that has no await.
        if (Hub.Process.Exchange.Parking is { IsRetired: false })
            throw new InvalidOperationException("A running app cannot block on a channel. Await the call's Async twin.");
        var task = CallAsync(call, timeout);
        Hub.Process.Pump.RunUntil(task);
        return task.Result;
    }

    // While a call is open, whatever comes leaves the inbox at once. So a reader never finds an answer there.
    private void SortInbox(CallQueue calls)
    {
        while (calls.HasCalls && !_inbox.IsEmpty && (calls.CanKeepMore || _isPeerClosed))
        {
            var frame = _inbox.Take();
            _owedBytes += frame.Length;
            calls.Sort(frame);
        }

        if (_isPeerClosed)
            RetireIfDone();
        else
            CreditIfDue();
    }

    private IChannelMessage TakeKept(CallQueue calls)
    {
        var message = Hub.Codec.Decode(calls.TakeKept(), this);
        Changed();
        return message;
    }
}
