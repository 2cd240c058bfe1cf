using Api.Chat;
using ProcessLib;

PackageTest.Run("__package__-test", test =>
{
    var (us, them) = (test.Nodes[0], test.Nodes[1]);
    ChatResponse history = new ChatResponse.History([new ChatMessage(us, "hello")]);

    test.Equal(new ChatResponse.Send(), Ask(us, new ChatRequest.Send(new SendRequest(them, "hello"))));
    test.Equal(history, Ask(us, new ChatRequest.History(them)));
    test.Equal(history, Ask(them, new ChatRequest.History(us)));

    ChatResponse Ask(string node, ChatRequest request) =>
        test.Process.Call<ChatRequest, ChatResponse>(
            ProcessId.Parse("__package__:__package__:__publisher__").At(node),
            request,
            TimeSpan.FromSeconds(30));
});
