using System.Runtime.InteropServices;
using System.Threading.Channels;

namespace ProcessLib.Channels;

/// <summary>
/// One end's calls. A reply does not say which call it answers, and a server may answer late, out of order or never. So a call is
/// held back until no answer that is still owed could be taken for its own, whether or not anybody still waits for that one.
/// </summary>
internal sealed class CallQueue(MessageChannel channel)
{
    public const int MaxKeptBytes = 4 << 20;

    private readonly ProcessContext _process = channel.Hub.Process;
    private readonly MessageCodec _codec = channel.Hub.Codec;
    private readonly List<PendingCall> _unsent = [];
    private readonly List<PendingCall> _unanswered = [];

    // What came ahead of an answer and was none. It leaves the inbox so that the answer has room.
    private readonly Queue<byte[]> _kept = [];
    private int _keptBytes;

    public bool HasKept => _kept.Count > 0;

    public bool HasCalls => _unsent.Count > 0 || _unanswered.Count > 0;

    public bool CanKeepMore => _keptBytes < MaxKeptBytes;

    public void Add(PendingCall call, TimeSpan timeout, CancellationToken cancellationToken)
    {
        if (timeout != Timeout.InfiniteTimeSpan && timeout != TimeSpan.MaxValue)
            call.Alarm = _process.Alarms.Set(timeout, outcome => Expire(call, timeout, outcome));
        _unsent.Add(call);
        if (cancellationToken.CanBeCanceled)
            call.Cancellation = cancellationToken.UnsafeRegister((_, token) => Cancel(call, token), null);
    }

    public byte[] TakeKept()
    {
        var frame = _kept.Dequeue();
        _keptBytes -= Frame.CostOf(frame);
        return frame;
    }

    /// <summary>Gives a frame to the call that it answers, or keeps it for the channel's reader.</summary>
    public void Sort(byte[] frame)
    {
        var header = MemoryMarshal.Read<Frame>(frame);
        if (_codec.Find(header.Type) is { } type)
        {
            foreach (var call in _unanswered)
            {
                // What was sent before the call was taken is no answer to it. A frame that came by the broker may not say when it was.
                if ((header.Taken > call.Sequence || header.Link == 0)
                    && (type.Type == call.ReplyType.Type || (type.IsError && type.Interface == call.Type.Interface)))
                {
                    _unanswered.Remove(call);
                    Answer(call, frame);
                    return;
                }
            }
        }

        _kept.Enqueue(frame);
        _keptBytes += Frame.CostOf(frame);
    }

    /// <summary>Gives the frame of the oldest call that was not sent, if it is its turn.</summary>
    public byte[]? Next(long sequence)
    {
        while (_unsent.Count > 0 && Blocker(_unsent[0]) is null)
        {
            var call = _unsent[0];
            _unsent.RemoveAt(0);
            try
            {
                var frame = _codec.Encode(call.Message, channel);
                call.Sequence = sequence;
                _unanswered.Add(call);
                return frame;
            }
            catch (Exception e)
            {
                // This may be in the middle of receiving, and only the caller is at fault.
                call.Fail(e);
            }
        }

        return null;
    }

    /// <summary>Fails every call, as no answer can come.</summary>
    public void Close(bool byPeer)
    {
        var cause = byPeer ? "The other end closed the channel" : "The channel was closed";
        foreach (var call in _unanswered)
            call.Fail(new ChannelClosedException($"{cause} before {call.Type.Name} was answered. The call may have been carried out."));
        foreach (var call in _unsent)
            call.Fail(new ChannelClosedException($"{cause} before {call.Type.Name} was sent."));
        _unanswered.Clear();
        _unsent.Clear();
        while (!byPeer && HasKept)
            TakeKept();
    }

    private PendingCall? Blocker(PendingCall call)
    {
        foreach (var other in _unanswered)
        {
            if (other.ReplyType.Type == call.ReplyType.Type
                || (other.Type.Interface == call.Type.Interface && _codec.HasErrors(call.Type.Interface)))
                return other;
        }

        return null;
    }

    private void Answer(PendingCall call, byte[] frame)
    {
        if (call.IsOver)
        {
            _codec.Discard(frame, channel);
            return;
        }

        var answer = _codec.Decode(frame, channel);
        if (answer is UnknownMessage unknown)
        {
            call.Fail(new ChannelException(
                $"{call.Type.Name} was answered with a {unknown.Name} that this app cannot read: {unknown.Problem} " +
                "Give both apps the same interface file."));
        }
        else if (answer is IChannelError error)
        {
            call.Fail(new ChannelErrorException($"{call.Type.Name} was answered with {error}.", error));
        }
        else
        {
            call.Succeed(answer);
        }
    }

    private void Cancel(PendingCall call, CancellationToken token)
    {
        // In-process, a token's timer runs on another thread.
        if (ProcessContext.OnThisThread != _process)
        {
            _process.Scheduler.Post(_ => Cancel(call, token), null);
            return;
        }

        call.Cancel(token);
        Withdraw(call);
    }

    private void Expire(PendingCall call, TimeSpan timeout, Message outcome)
    {
        call.Fail(outcome is SendError refusal && _process.Exchange.Now < call.Alarm!.Due
            ? new SendException(refusal)
            : new TimeoutException($"{call.Type.Name} had no answer within {timeout.TotalSeconds} s. {Explain(call)}"));
        Withdraw(call);
    }

    // One that was sent stays, to take its answer when that comes.
    private void Withdraw(PendingCall call)
    {
        if (_unsent.Remove(call))
            channel.Recheck();
    }

    private string Explain(PendingCall call)
    {
        if (!CanKeepMore)
            return $"{_kept.Count} other messages wait unread on the channel, ahead of any answer. Read them, with its Reader or a loop.";
        if (call.Sequence is not null)
            return "It was sent, and may yet be carried out.";
        return Blocker(_unsent[0]) is { } other
            ? $"It was not sent, because an earlier {other.Type.Name} has no answer yet. If none will come, connect again."
            : "It was not sent, because the channel is full.";
    }
}
