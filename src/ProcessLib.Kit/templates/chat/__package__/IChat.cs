using System.ComponentModel.DataAnnotations;
using ProcessLib;

// What other processes call. The build writes its WIT, from which other packages get the same interface, in C# or in Rust.
// The responses name their cases so that the bodies are those of the Rust template, and the two can chat.
[Contract]
public interface IChat
{
    /// <summary>Takes a message for this node, or one of this node's, which is then sent until the other has it.</summary>
    ChatResponse Send(SendRequest request);

    /// <summary>The chat with a node, oldest message first. Another node can read only its own.</summary>
    ChatResponse History(string node);
}

[Wire]
public sealed record SendRequest([Required] string Target, [MaxLength(10_000)] string Message);

[Wire]
public sealed record ChatMessage(string Author, string Content);

[Wire]
public abstract record ChatResponse
{
    public sealed record Send : ChatResponse;

    [WireTuple]
    public sealed record History(List<ChatMessage> Messages) : ChatResponse;

    [WireTuple]
    public sealed record Refused(string Reason) : ChatResponse;
}
