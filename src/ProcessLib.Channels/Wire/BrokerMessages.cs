namespace ProcessLib.Channels;

/// <summary>What a member tells the broker. A key names an end among that member's own, so nobody can name another's.</summary>
[Wire]
internal abstract record BrokerRequest
{
    /// <summary>The params of the capability that a member issues to the broker. The node revokes it when the member is removed.</summary>
    public const string Presence = "\"channels-member\"";

    /// <summary>Registers one run of a process. It is repeated as a heartbeat, which is how a new broker finds its members.</summary>
    public sealed record Join(long Session, string App, IReadOnlyList<string> Provides) : BrokerRequest;

    public sealed record Leave : BrokerRequest;

    /// <summary>Asks for a channel to the provider of a service.</summary>
    public sealed record Need(long Key, string Service) : BrokerRequest;

    /// <summary>The member has made a channel, and holds both ends.</summary>
    public sealed record Pair(long First, long Second) : BrokerRequest;

    /// <summary>The end is now in a message that was sent on <paramref name="Carrier"/>. The blob has its unread frames.</summary>
    public sealed record Release(long Key, long Carrier, long Ticket) : BrokerRequest;

    /// <summary>The member took that message from <paramref name="Carrier"/>.</summary>
    public sealed record Claim(long Key, long Carrier, long Ticket) : BrokerRequest;

    /// <summary>The blob has its unread frames.</summary>
    public sealed record Close(long Key) : BrokerRequest;
}

/// <summary>What the broker tells a member. A later run of the same process knows by the session that it is not meant.</summary>
[Wire]
internal sealed record BrokerEnvelope(long Session, BrokerNotice Notice);

[Wire]
internal abstract record BrokerNotice
{
    /// <summary>The broker knows this session from now on, and nothing of what it did before.</summary>
    public sealed record Welcome : BrokerNotice;

    /// <summary>The member is given its end of a new client's channel.</summary>
    public sealed record Accept(long Key, string Service, Address Client) : BrokerNotice;

    public sealed record Refuse(long Key, string Reason) : BrokerNotice;

    /// <summary>Frames now come from <paramref name="Peer"/> with this secret. The right to message the peer is attached.</summary>
    public sealed record Link(long Key, Address Peer, long Secret) : BrokerNotice;

    /// <summary>The peer's link is in its mailbox, so frames may follow it there.</summary>
    public sealed record Go(long Key) : BrokerNotice;

    /// <summary>The other end is on the move. The blob has its unread frames, which must not wait for its next holder.</summary>
    public sealed record Unlink(long Key) : BrokerNotice;

    /// <summary>The other end is closed. The blob has the frames that it left, of which some may have come already.</summary>
    public sealed record Closed(long Key) : BrokerNotice;
}
