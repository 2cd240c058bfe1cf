namespace ProcessLib.ReferenceHost;

/// <summary>One thing that a process did or got.</summary>
/// <param name="Bytes">Its kind, and then its values.</param>
internal readonly record struct Entry(ReadOnlyMemory<byte> Bytes)
{
    public EntryKind Kind => (EntryKind)Bytes.Span[0];

    public bool IsCall => Kind is >= EntryKind.Receive and < EntryKind.Message;

    public bool IsResult => Kind is >= EntryKind.Message and < EntryKind.Timestamp;

    public bool IsReading => Kind >= EntryKind.Timestamp;

    /// <summary>The kind of the entry that answers this call, or null if it gives nothing.</summary>
    public EntryKind? ResultKind => Kind switch
    {
        EntryKind.Receive or EntryKind.SendAndAwaitResponse => EntryKind.Message,
        EntryKind.GetState => EntryKind.State,
        EntryKind.GetOnExit => EntryKind.OnExit,
        EntryKind.OurCapabilities => EntryKind.Capabilities,
        EntryKind.Spawn => EntryKind.Spawned,
        _ => null,
    };

    public EntryReader Read() => new(Bytes[1..]);

    public bool IsSameAs(Entry other) => Bytes.Span.SequenceEqual(other.Bytes.Span);
}
