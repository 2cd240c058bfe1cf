using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Channels;

/// <summary>Marks what a channel carries: a predefined message, or a wire type that is among <see cref="AppSpec.Messages"/>.</summary>
public interface IChannelMessage;

/// <summary>Hands a server a new client. The start-up channel gives one for each, and any channel can carry one.</summary>
/// <param name="Channel">The server's end.</param>
[Wire]
public sealed record Connect(MessageChannel Channel) : IChannelMessage
{
    /// <summary>Which of the server's services the client asked for.</summary>
    public string? Service { get; init; }

    /// <summary>Who asked. On the start-up channel the broker says so; on another, it is the sender's claim.</summary>
    public Address? Client { get; init; }
}

/// <summary>Asks a server for a resource. The answer is an <see cref="OpenReply"/> or an <see cref="Abort"/>.</summary>
/// <param name="CallId">The caller's number for this request, which the answer repeats.</param>
/// <param name="Uri">Names the resource.</param>
[Wire]
public sealed record Open(int CallId, string Uri) : IChannelMessage;

/// <summary>Grants an <see cref="Open"/>.</summary>
/// <param name="CallId">That of the request.</param>
/// <param name="Channel">A channel to the resource.</param>
[Wire]
public sealed record OpenReply(int CallId, MessageChannel Channel) : IChannelMessage;

/// <summary>Refuses an <see cref="Open"/>.</summary>
/// <param name="CallId">That of the request.</param>
/// <param name="Code">Why, in the server's own numbers.</param>
[Wire]
public sealed record Abort(int CallId, int Code) : IChannelMessage;

/// <summary>Bytes, which travel as they are and not as JSON.</summary>
/// <param name="Bytes">They are copied when the message is sent.</param>
public sealed record Data(ReadOnlyMemory<byte> Bytes) : IChannelMessage;

/// <summary>Says that something failed on a channel of <see cref="Data"/>.</summary>
/// <param name="Code">What, in the sender's own numbers.</param>
[Wire]
[SuppressMessage("Naming", "CA1716", Justification = "The app model gives the message this name.")]
public sealed record Error(int Code) : IChannelMessage;

/// <summary>Stands for a message that this process cannot read. The channels in it are closed. It cannot be sent.</summary>
/// <param name="Name">The name of its type, as the sender gave it.</param>
/// <param name="Problem">What is wrong.</param>
public sealed record UnknownMessage(string Name, string Problem) : IChannelMessage;

/// <summary>The last that a <see cref="MainLoop{TState}"/> yields of a channel whose other end has closed. It cannot be sent.</summary>
public sealed record ChannelClosed : IChannelMessage;
