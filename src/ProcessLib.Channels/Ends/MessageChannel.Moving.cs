namespace ProcessLib.Channels;

// An end travels with both of its queues, so its next holder can use it before the broker has linked it again.
public sealed partial class MessageChannel
{
    internal static MessageChannel Arrive(ChannelHub hub, MessageChannel carrier, Parcel parcel)
    {
        var end = hub.NewEnd();
        end._unread.Restore(parcel.Sent - parcel.Unread.Length, parcel.Unread);
        end._inbox.Restore(parcel.Taken, parcel.Inbox);
        end._isPeerClosed = parcel.IsPeerClosed;
        hub.Session?.Tell(new BrokerRequest.Claim(end.Key, carrier.Key, parcel.Ticket));
        end.RetireIfDone();
        return end;
    }

    internal void CheckMovable()
    {
        CheckHeld();
        if (IsStartup)
            throw new ArgumentException("The start-up channel cannot move. Move the channels of its clients instead.");
        if (Backlog is not null)
            throw new ArgumentException("A channel cannot move while posts wait for room in it. Move it once they are sent.");
        if (_calls is { HasCalls: true } or { HasKept: true })
            throw new ArgumentException("A channel cannot move until its calls are answered, and what came during them is read.");
    }

    internal Parcel ToParcel() => new(Frame.NewSecret(), _unread.End, _inbox.First, _isPeerClosed, _inbox.ToArray(), _unread.ToArray());

    internal void Depart(MessageChannel carrier, long ticket)
    {
        if (!_isRetired)
            Detach(new BrokerRequest.Release(Key, carrier.Key, ticket), FrameKind.Moved);
        LetGo("This channel was sent in a message, and now belongs to whoever receives that.");
    }
}
