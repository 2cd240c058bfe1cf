namespace ProcessLib.Reliable;

/// <summary>A message that was given to an outbox, as it stood when you asked for it.</summary>
public sealed class OutboxMessage
{
    internal OutboxMessage(StoredMessage stored) => Stored = stored;

    /// <summary>Names it in its outbox. A later message has a higher number.</summary>
    public long Number => Stored.Number;

    /// <summary>The process that it is for.</summary>
    public Address Target => Stored.Target;

    /// <summary>The request, as it was given.</summary>
    public Request Request =>
        field ??= new(Target, Stored.Body.ToBytes()) { Metadata = Stored.Metadata, TimeoutSeconds = Stored.TimeoutSeconds };

    /// <summary>Why the target turned it down, or null if it has not.</summary>
    public string? Refusal => Stored.Refusal;

    /// <summary>The target's answer. Only the work of <see cref="ReliableSender.OnSettled"/> sees one.</summary>
    public IncomingResponse? Response { get; internal init; }

    internal StoredMessage Stored { get; }
}
