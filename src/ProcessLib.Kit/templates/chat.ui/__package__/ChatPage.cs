using ProcessLib;

// What the page calls, through the client that `pkit build` writes to target/ui. [Http] keeps other callers out.
[Contract]
public interface IChatPage
{
    /// <summary>The messages, by the other node's name.</summary>
    [Http]
    Dictionary<string, List<Line>> GetChats();

    /// <summary>Ends once the message is saved. It is then sent until the other node has it.</summary>
    [Http]
    void Post(SendRequest request);
}

sealed class ChatPage(Chats chats, IChat asUs) : IChatPage
{
    public Dictionary<string, List<Line>> GetChats() => chats.All;

    public void Post(SendRequest request) => asUs.Send(request);
}
