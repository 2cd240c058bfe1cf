using ProcessLib.Generated;

namespace ProcessLib.Reliable;

/// <summary>
/// The messages that an app has yet to get through. Make it a member of the app's state, so that each is saved with the change that it
/// belongs to, and give it to <see cref="ReliableExtensions.UseOutbox"/>.
/// </summary>
[WireConverter(typeof(OutboxConverter))]
public sealed class Outbox
{
    /// <summary>The messages that no answer has come for, oldest first.</summary>
    public IReadOnlyList<OutboxMessage> Pending => Stored.Pending.ConvertAll(static message => new OutboxMessage(message));

    /// <summary>The latest messages that were turned down, oldest first. They are not sent again.</summary>
    public IReadOnlyList<OutboxMessage> Refused => Stored.Refused.ConvertAll(static message => new OutboxMessage(message));

    internal StoredOutbox Stored { get; init; } = new();
}
