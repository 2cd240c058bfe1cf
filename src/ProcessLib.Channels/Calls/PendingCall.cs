namespace ProcessLib.Channels;

/// <summary>One call, from when it is made until its answer comes, which may be after its caller has given up.</summary>
internal abstract class PendingCall(IChannelMessage message, MessageType type, MessageType replyType)
{
    public IChannelMessage Message { get; } = message;

    public MessageType Type { get; } = type;

    public MessageType ReplyType { get; } = replyType;

    /// <summary>The number of its frame, once it has been sent.</summary>
    public long? Sequence { get; set; }

    public Alarm? Alarm { get; set; }

    public CancellationTokenRegistration Cancellation { get; set; }

    /// <summary>Whether its caller has had an outcome.</summary>
    public bool IsOver { get; private set; }

    public abstract void Succeed(IChannelMessage reply);

    public abstract void Fail(Exception error);

    public abstract void Cancel(CancellationToken token);

    protected void End()
    {
        IsOver = true;
        Alarm?.Cancel();
        Cancellation.Unregister();
    }
}

internal sealed class PendingCall<TReply>(IChannelMessage message, MessageType type, MessageType replyType)
    : PendingCall(message, type, replyType)
{
    // The caller goes on in a later turn, and never in the middle of a change to the channel.
    private readonly TaskCompletionSource<TReply> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<TReply> Task => _outcome.Task;

    public override void Succeed(IChannelMessage reply)
    {
        End();
        _outcome.TrySetResult((TReply)reply);
    }

    public override void Fail(Exception error)
    {
        End();
        _outcome.TrySetException(error);
    }

    public override void Cancel(CancellationToken token)
    {
        End();
        _outcome.TrySetCanceled(token);
    }
}
