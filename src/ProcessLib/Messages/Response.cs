using System.Text;

namespace ProcessLib;

/// <summary>A response to send.</summary>
/// <param name="Body">The answer, by convention JSON. It is copied when the response is sent.</param>
public sealed record Response(ReadOnlyMemory<byte> Body)
{
    /// <summary>A response whose body is <paramref name="text"/> in UTF-8.</summary>
    public Response(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    /// <summary>Bulk data to carry along.</summary>
    public Blob? Blob { get; init; }

    /// <summary>Text for middleware, by convention JSON. The node never reads it.</summary>
    public string? Metadata { get; init; }

    /// <summary>Capabilities to offer the requester. Those that the sender neither issued nor holds are left out.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>Sends the last blob that this process received, in place of <see cref="Blob"/>.</summary>
    public bool Inherit { get; init; }
}
