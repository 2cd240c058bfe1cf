using System.Text;

namespace ProcessLib.Http;

/// <summary>
/// What Hyperware's HTTP bodies have no room for. It travels as a message's metadata, so the bodies stay as Rust programs expect them.
/// Hyperdrive neither sends nor reads it.
/// </summary>
[Wire]
[WireSkipIfNull]
internal sealed record HttpDetails
{
    private static readonly HttpDetails None = new();

    /// <summary>All the values of each header for which the body's map is not the whole truth, by its name in lower case.</summary>
    public Dictionary<string, List<string>>? Headers { get; init; }

    /// <summary>All the values of each name that the query repeats.</summary>
    public Dictionary<string, List<string>>? Query { get; init; }

    /// <summary>The code with which a WebSocket was closed, or the status with which it was refused.</summary>
    public int? Code { get; init; }

    public string? Reason { get; init; }

    /// <summary>Who sent a request or opened a socket through the embedder's server.</summary>
    public WireUser? HostUser { get; init; }

    public static HttpDetails Read(string? metadata) =>
        metadata is not null && Json.TryDeserialize<HttpDetails>(Encoding.UTF8.GetBytes(metadata), out var details) ? details : None;

    public string? ToMetadata() => Headers is null && Query is null && Code is null && Reason is null && HostUser is null
        ? null
        : Encoding.UTF8.GetString(Json.Serialize(this));
}

[Wire]
internal sealed record WireUser(string? Name, Dictionary<string, List<string>>? Claims);
