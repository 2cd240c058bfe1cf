using System.ComponentModel;
using ProcessLib.Reliable;

namespace ProcessLib.Generated;

/// <summary>Stores an <see cref="Outbox"/> in a state. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class OutboxConverter : WireConverter<Outbox>
{
    /// <inheritdoc/>
    public override Outbox Read(ref WireReader reader) => new() { Stored = Json.GetConverter<StoredOutbox>().Read(ref reader) };

    /// <inheritdoc/>
    public override void Write(WireWriter writer, Outbox value) => Json.GetConverter<StoredOutbox>().Write(writer, value.Stored);
}

/// <summary>Stores an <see cref="Inbox"/> in a state. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class InboxConverter : WireConverter<Inbox>
{
    /// <inheritdoc/>
    public override Inbox Read(ref WireReader reader) => new() { Receipts = Json.GetConverter<List<Receipt>>().Read(ref reader) };

    /// <inheritdoc/>
    public override void Write(WireWriter writer, Inbox value) => Json.GetConverter<List<Receipt>>().Write(writer, value.Receipts);
}
