namespace ProcessLib.Channels;

// An end travels with both of its queues, so its next holder can use it before the broker has linked it again.
public sealed partial class MessageChannel
{
    internal static MessageChannel Arrive(ChannelHub hub, MessageChannel carrier, Parcel parcel)
    {
        var end = hub.NewEnd();
        (end._sent, end._credited) = (parcel.Sent, parcel.Sent - parcel.Unread.Count);
        (end._taken, end._received) = (parcel.Taken, parcel.Taken + parcel.Inbox.Count);
        end._isPeerClosed = parcel.IsPeerClosed;
        foreach (var frame in parcel.Inbox)
        {
            end._inbox.Enqueue(frame);
            end._inboxBytes += frame.Length;
        }

        foreach (var frame in parcel.Unread)
        {
            end._unread.Enqueue(frame.ToArray());
            end._unreadBytes += frame.Length;
        }

        hub.Session?.Tell(new BrokerRequest.Claim(end.Key, carrier.Key, parcel.Ticket));
        end.RetireIfDone();
        return end;
    }

    internal void CheckMovable()
    {
        CheckHeld();
        if (IsStartup)
            throw new ArgumentException("The start-up channel cannot move. Move the channels of its clients instead.");
    }

    internal Parcel ToParcel() => new(Frame.NewSecret(), _sent, _taken, _isPeerClosed, _inbox, UnreadFrames());

    internal void Depart(MessageChannel carrier, long ticket)
    {
        if (!_isRetired)
            Detach(new BrokerRequest.Release(Key, carrier.Key, ticket), FrameKind.Moved);
        LetGo("This channel was sent in a message, and now belongs to whoever receives that.");
    }
}
