using System.Runtime.InteropServices;

namespace ProcessLib.Channels;

/// <summary>An end as it travels in a message.</summary>
/// <param name="Ticket">What its next holder shows the broker.</param>
/// <param name="Sent">How many messages it has sent.</param>
/// <param name="Taken">How many it has taken.</param>
/// <param name="IsPeerClosed">Whether its inbox is all that will ever come.</param>
/// <param name="Inbox">The frames that it has yet to take.</param>
/// <param name="Unread">The frames that it sent, and that its peer may not have taken.</param>
internal sealed record Parcel(long Ticket, long Sent, long Taken, bool IsPeerClosed, byte[][] Inbox, byte[][] Unread)
{
    private const int NumberCount = 4;

    public static Parcel? Unpack(ReadOnlyMemory<byte> packed)
    {
        if (Packing.Unpack(packed, 3) is not [{ Length: NumberCount * sizeof(long) } head, var inbox, var unread]
            || Packing.UnpackFrames(inbox) is not { } inboxFrames
            || Packing.UnpackFrames(unread) is not { } unreadFrames)
        {
            return null;
        }

        var numbers = MemoryMarshal.Cast<byte, long>(head.Span);
        return new(numbers[0], numbers[1], numbers[2], numbers[3] != 0, inboxFrames, unreadFrames);
    }

    public byte[] Pack()
    {
        ReadOnlySpan<long> numbers = [Ticket, Sent, Taken, IsPeerClosed ? 1 : 0];
        return Packing.Pack([MemoryMarshal.AsBytes(numbers).ToArray(), Packing.PackFrames(Inbox), Packing.PackFrames(Unread)]);
    }
}
