namespace ProcessLib;

/// <summary>Bulk data that travels beside a message's body.</summary>
/// <param name="bytes">The data. It is copied when the message is sent.</param>
/// <param name="mime">Its media type, if that matters to the receiver.</param>
public sealed class Blob(ReadOnlyMemory<byte> bytes, string? mime = null)
{
    /// <summary>The data.</summary>
    public ReadOnlyMemory<byte> Bytes { get; } = bytes;

    /// <summary>Its media type, if the sender gave one.</summary>
    public string? Mime { get; } = mime;

    /// <summary>A host's record of the pooled array behind it.</summary>
    internal object? Loan { get; init; }
}
