namespace ProcessLib.Channels;

/// <summary>What came of sending or receiving.</summary>
public enum ChannelStatus
{
    /// <summary>The message was sent, or one was received.</summary>
    Ok,

    /// <summary>Nothing was sent, because the other end has yet to take earlier messages.</summary>
    Full,

    /// <summary>No message has come yet.</summary>
    Empty,

    /// <summary>The other end is closed. A receiver first gets all that it sent.</summary>
    Closed,
}

/// <summary>What a channel is ready for.</summary>
[Flags]
public enum Readiness
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>A message waits.</summary>
    Readable = 1,

    /// <summary>There is room for a message.</summary>
    Writable = 2,

    /// <summary>The other end is closed. Messages may still wait.</summary>
    Closed = 4,
}
