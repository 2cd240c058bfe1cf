using System.Text;
using System.Text.Unicode;

namespace ProcessLib.Reliable;

/// <summary>What a reliable request has in its metadata, beside the mark that asks for errors and the sender's own members.</summary>
/// <param name="Stream">Names the outbox, so that a sender that has lost its state is not taken for its old self.</param>
/// <param name="Number">Rises with each of that outbox's messages, and may skip.</param>
[Wire]
internal sealed record Stamp([WireName(Stamp.StreamName)] string Stream, [WireName("processlib.number")] long Number)
{
    private const string StreamName = "processlib.stream";

    public static Stamp? Find(string? metadata) =>
        metadata is not null && metadata.Contains(StreamName, StringComparison.Ordinal) && ErrorResponse.IsMarked(metadata)
        && Json.TryDeserialize<Stamp>(Encoding.UTF8.GetBytes(metadata), out var stamp)
            ? stamp
            : null;

    public string AddTo(string? metadata) =>
        ErrorResponse.AddMark(metadata).TrimEnd()[..^1] + "," + Encoding.UTF8.GetString(Json.Serialize(this).AsSpan(1));
}

[Wire]
internal sealed class StoredOutbox
{
    /// <summary>Null until the first send.</summary>
    public string? Stream { get; set; }

    public long LastNumber { get; set; }

    public List<StoredMessage> Pending { get; init; } = [];

    public List<StoredMessage> Refused { get; init; } = [];
}

[Wire, WireSkipIfNull]
internal sealed record StoredMessage(long Number, Address Target, StoredBody Body, string? Metadata, ulong? TimeoutSeconds, string? Refusal)
{
    private const int Overhead = 128;

    /// <summary>About what it adds to the state.</summary>
    internal int Size => Overhead + Body.Size + (Metadata?.Length ?? 0) + (Refusal?.Length ?? 0);
}

/// <summary>The last message of one outbox, and how it was answered, for when it comes again.</summary>
[Wire, WireSkipIfNull]
internal sealed record Receipt(Address Source, string Stream, long Number, StoredBody? Response = null, string? Refusal = null);

/// <summary>A body as text, so that a state stays readable and small, or else in base64.</summary>
[Wire, WireSkipIfNull]
internal sealed record StoredBody(string? Text, string? Base64)
{
    internal int Size => Encoding.UTF8.GetByteCount(Text ?? Base64 ?? "");

    public static StoredBody Of(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? new(Encoding.UTF8.GetString(bytes), null) : new(null, Convert.ToBase64String(bytes));

    public byte[] ToBytes() => Text is null ? Convert.FromBase64String(Base64 ?? "") : Encoding.UTF8.GetBytes(Text);
}
