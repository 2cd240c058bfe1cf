namespace ProcessLib.Channels;

/// <summary>One run of a process that has joined the broker.</summary>
internal sealed class Member(ProcessContext broker, Address address, BrokerRequest.Join join)
{
    public Address Address { get; } = address;

    public long Session { get; } = join.Session;

    public string App { get; } = join.App;

    public HashSet<string> Provides { get; } = [.. join.Provides];

    /// <summary>The services to which it has been connected.</summary>
    public HashSet<string> Uses { get; } = [];

    /// <summary>The ends that it holds, by key.</summary>
    public Dictionary<long, End> Ends { get; } = [];

    public Request Notice(BrokerNotice notice) => new(Address, Json.Serialize(new BrokerEnvelope(Session, notice)));

    public void Tell(BrokerNotice notice, Blob? blob = null) => broker.Send(Notice(notice) with { Blob = blob });

    public void Hold(End end, long key)
    {
        (end.Holder, end.Key) = (this, key);
        Ends.Add(key, end);
    }
}

/// <summary>One end of a channel, as the broker knows it. It is held by a member, or in a message, or closed.</summary>
/// <param name="payer">Who had it made.</param>
internal sealed class End(Address payer)
{
    public Address Payer { get; } = payer;

    /// <summary>Null while it waits for a provider.</summary>
    public End? Other { get; set; }

    public Member? Holder { get; set; }

    /// <summary>Its holder's key, or its ticket while it is in a message.</summary>
    public long Key { get; set; }

    /// <summary>The end to which the message that has this one was sent. Only the holder of that can claim it.</summary>
    public End? Within { get; set; }

    /// <summary>The ends in messages to this one, by ticket.</summary>
    public Dictionary<long, End> Carried { get; } = [];

    public bool IsClosed { get; set; }

    /// <summary>The frames that the other end may have missed, and who left them.</summary>
    public (Blob Frames, Address Payer)? Remains { get; set; }
}
