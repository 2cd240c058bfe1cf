/// <summary>This node's chats. They are kept in memory: use <c>app.State</c> to have them outlive the process.</summary>
sealed class Chats
{
    /// <summary>Gives the other node's name, and the message.</summary>
    public event Action<string, ChatMessage>? Added;

    /// <summary>The messages, by the other node's name.</summary>
    public Dictionary<string, List<ChatMessage>> All { get; } = [];

    public void Add(string node, ChatMessage message)
    {
        All.TryAdd(node, []);
        All[node].Add(message);
        Added?.Invoke(node, message);
    }
}
