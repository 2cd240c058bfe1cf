using ProcessLib;

/// <summary>Answers one call, which came from the node <paramref name="caller"/>.</summary>
sealed class ChatService(ProcessContext process, Chats chats, string caller) : IChat
{
    private string Us => process.Address.Node;

    /// <exception cref="SendException">The other node did not answer, and nothing was recorded.</exception>
    public async Task<ChatResponse> SendAsync(SendRequest request)
    {
        var message = new ChatMessage(caller, request.Message);
        if (request.Target == Us || (caller == Us && request.Target == Address.OurNode))
        {
            process.Print($"{caller}: {request.Message.ReplaceLineEndings(" ")}");
            chats.Add(caller, message);
            return new ChatResponse.Send();
        }

        // Otherwise any node could write in our name.
        if (caller != Us)
            return new ChatResponse.Refused($"{caller} may not have {Us} write to {request.Target}. Only {Us} itself can ask for that.");

        // Other requests are handled during an await, so two nodes can write to each other at once.
        var response = await process.Client<IChat>(process.Address.Process.At(request.Target)).SendAsync(request);
        if (response is ChatResponse.Send)
            chats.Add(request.Target, message);
        return response;
    }

    public ChatResponse History(string node) =>
        new ChatResponse.History((caller == Us || caller == node) && chats.All.TryGetValue(node, out var messages) ? messages : []);
}
