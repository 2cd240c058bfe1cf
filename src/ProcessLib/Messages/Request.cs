using System.Text;

namespace ProcessLib;

/// <summary>A request to send.</summary>
/// <param name="Target">The process that it is for.</param>
/// <param name="Body">What it asks, by convention JSON. It is copied when the request is sent.</param>
public sealed record Request(Address Target, ReadOnlyMemory<byte> Body)
{
    internal const ulong DefaultTimeoutSeconds = 5;

    /// <summary>A request whose body is <paramref name="text"/> in UTF-8.</summary>
    public Request(Address target, string text)
        : this(target, Encoding.UTF8.GetBytes(text))
    {
    }

    /// <summary>How long to wait for a response, rounded up to whole seconds. Null, the default, expects none.</summary>
    public TimeSpan? Timeout
    {
        get => TimeoutSeconds is { } seconds ? WireTime.FromSeconds(seconds) : null;
        init => TimeoutSeconds = value is { } time ? WireTime.ToSeconds(time) : null;
    }

    /// <summary>Bulk data to carry along.</summary>
    public Blob? Blob { get; init; }

    /// <summary>Text for middleware, by convention JSON. The node never reads it.</summary>
    public string? Metadata { get; init; }

    /// <summary>Capabilities to offer the target. Those that the sender neither issued nor holds are left out.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>
    /// Continues the request being answered. Without a <see cref="Timeout"/>, the target answers that requester in our place.
    /// Without a <see cref="Blob"/>, the last blob that this process received goes along.
    /// </summary>
    public bool Inherit { get; init; }

    /// <summary>A note to self, which comes back with the response or send error. It never leaves the sender.</summary>
    public ReadOnlyMemory<byte>? Context { get; init; }

    /// <summary>The timeout as the wire has it, which can exceed <see cref="TimeSpan"/> and must arrive unchanged.</summary>
    internal ulong? TimeoutSeconds { get; init; }
}
