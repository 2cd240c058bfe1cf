using ProcessLib;

/// <summary>Answers one call on the node <paramref name="us"/>, which came from the node <paramref name="caller"/>.</summary>
sealed class ChatService(Chats chats, string us, string caller) : IChat
{
    public ChatResponse Send(SendRequest request)
    {
        if (request.Target == us || (caller == us && request.Target == Address.OurNode))
            chats.Hear(caller, request.Message);
        else if (caller == us)
            chats.Send(request);
        else // Otherwise any node could write in our name.
            return new ChatResponse.Refused($"{caller} may not have {us} write to {request.Target}. Only {us} itself can ask for that.");
        return new ChatResponse.Send();
    }

    public ChatResponse History(string node) => new ChatResponse.History(
        (caller == us || caller == node) && chats.All.TryGetValue(node, out var lines)
            ? [.. lines.Where(line => line.Refusal is null).Select(line => new ChatMessage(line.Author, line.Content))]
            : []);
}
