namespace ProcessLib.ReferenceHost;

/// <summary>What a process's messages imply of its blobs (MSG-12). A recording holds only the answers that differ from this.</summary>
internal sealed class Blobs
{
    /// <summary>The latest message's.</summary>
    public Blob? Current { get; private set; }

    /// <summary>That of the latest message that had one.</summary>
    public Blob? Last { get; private set; }

    public Message Note(Message message)
    {
        Current = (message as IncomingMessage)?.Blob;
        Last = Current ?? Last;
        return message;
    }
}
