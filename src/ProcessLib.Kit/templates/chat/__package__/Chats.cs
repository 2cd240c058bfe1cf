using Api.Chat;
using ProcessLib;

/// <summary>This node's chats. They are kept in memory: use <c>app.State</c> to have them outlive the process.</summary>
sealed class Chats(ProcessContext process)
{
    /// <summary>Gives the other node's name, and the message.</summary>
    public event Action<string, ChatMessage>? Added;

    /// <summary>The messages, by the other node's name.</summary>
    public Dictionary<string, List<ChatMessage>> All { get; } = [];

    private string Us => process.Address.Node;

    /// <summary>Takes a message for this node, or delivers one of ours to another.</summary>
    /// <exception cref="SendException">The other node did not answer, and nothing was recorded.</exception>
    public async Task<ChatResponse> SendAsync(string author, SendRequest send)
    {
        if (send.Target == Us || (author == Us && send.Target == Address.OurNode))
        {
            process.Print($"{author}: {send.Message.ReplaceLineEndings(" ")}");
            Add(author, new ChatMessage(author, send.Message));
        }
        else if (author == Us)
        {
            // Other requests are handled during an await, so two nodes can write to each other at once.
            await process.CallAsync<ChatRequest, ChatResponse.Send>(process.Address.Process.At(send.Target), new ChatRequest.Send(send));
            Add(send.Target, new ChatMessage(author, send.Message));
        }
        else
        {
            // Otherwise any node could write in our name.
            return new ChatResponse.Refused($"{author} may not have {Us} write to {send.Target}. Only {Us} itself can ask for that.");
        }

        return new ChatResponse.Send();
    }

    /// <summary>The chat with a node. Another node can read only its own.</summary>
    public ChatResponse History(string reader, string node) =>
        new ChatResponse.History((reader == Us || reader == node) && All.TryGetValue(node, out var messages) ? messages : []);

    private void Add(string node, ChatMessage message)
    {
        All.TryAdd(node, []);
        All[node].Add(message);
        Added?.Invoke(node, message);
    }
}
