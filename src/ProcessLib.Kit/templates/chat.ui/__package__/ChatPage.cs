using ProcessLib;
using ProcessLib.Http;

// What the page calls, through the client that `pkit build` writes to target/ui. [Http] keeps other callers out.
[Contract]
public interface IChatPage
{
    /// <summary>The messages, by the other node's name.</summary>
    [Http]
    Dictionary<string, List<ChatMessage>> GetChats();

    /// <summary>Ends once the other node has the message.</summary>
    [Http]
    Task PostAsync(SendRequest request);
}

sealed class ChatPage(Chats chats, IChat asUs) : IChatPage
{
    public Dictionary<string, List<ChatMessage>> GetChats() => chats.All;

    public async Task PostAsync(SendRequest request)
    {
        try
        {
            if (await asUs.SendAsync(request) is ChatResponse.Refused(var reason))
                throw new HttpStatusException(403, reason);
        }
        catch (Exception e) when (e is ArgumentException or SendException)
        {
            // The page shows this text. Of any other exception it learns only that the call failed.
            throw new HttpStatusException(e is SendException ? 503 : 400, e.Message);
        }
    }
}
