using System.Text;

namespace ProcessLib;

/// <summary>
/// What a process receives: an <see cref="IncomingRequest"/>, an <see cref="IncomingResponse"/> or a <see cref="SendError"/>.
/// A message owns its data, which stays valid whatever the process does next.
/// </summary>
public abstract class Message
{
    private protected Message()
    {
    }
}

/// <summary>What requests and responses from another process have in common.</summary>
public abstract class IncomingMessage : Message
{
    private protected IncomingMessage(Address source, ReadOnlyMemory<byte> body) => (Source, Body) = (source, body);

    /// <summary>Who sent it. The node vouches for the node's name; on another node, the process id is that node's claim.</summary>
    public Address Source { get; }

    /// <summary>Its content.</summary>
    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>The body read as UTF-8.</summary>
    public string Text => Encoding.UTF8.GetString(Body.Span);

    /// <summary>Bulk data that came with it.</summary>
    public Blob? Blob { get; init; }

    /// <summary>The sender's text for middleware.</summary>
    public string? Metadata { get; init; }

    /// <summary>The capabilities attached. They give no right until they are saved.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>Whether the sender continued a message of its own with this one.</summary>
    public bool Inherit { get; init; }

    /// <summary>Reads the body as JSON.</summary>
    /// <exception cref="System.Text.Json.JsonException">The body is not a <typeparamref name="T"/>.</exception>
    public T ReadJson<[WireType] T>() => Json.Deserialize<T>(Body.Span);
}
