using ProcessLib.Generated;

namespace ProcessLib.Reliable;

/// <summary>
/// The last message that an app has handled from each outbox. Make it a member of the app's state, so that it is saved with the change
/// that the message made, and give it to <see cref="ReliableExtensions.UseInbox"/>.
/// </summary>
[WireConverter(typeof(InboxConverter))]
public sealed class Inbox
{
    // A node can claim any number of processes, and must not push the others out.
    private const int MostForNode = 32;
    private const int Most = 1000;

    /// <summary>The one that was heard from last is at the end.</summary>
    internal List<Receipt> Receipts { get; init; } = [];

    internal Receipt? Find(Address source, string stream) => Receipts.Find(receipt => receipt.Stream == stream && receipt.Source == source);

    internal void Record(Receipt receipt)
    {
        if ((Find(receipt.Source, receipt.Stream) ?? ToMakeRoom(receipt.Source.Node)) is { } old)
            Receipts.Remove(old);
        Receipts.Add(receipt);
    }

    private Receipt? ToMakeRoom(string node) =>
        Receipts.FindAll(receipt => receipt.Source.Node == node) is { Count: >= MostForNode } ofNode ? ofNode[0]
        : Receipts.Count >= Most ? Receipts[0]
        : null;
}
