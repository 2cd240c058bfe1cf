using ProcessLib;

PackageTest.Run("__package__-test", async test =>
{
    var (us, them) = (test.Nodes[0], test.Nodes[1]);
    ChatResponse history = new ChatResponse.History([new ChatMessage(us, "hello")]);

    test.Equal(new ChatResponse.Send(), await ChatOn(us).SendAsync(new SendRequest(them, "hello")));
    test.Equal(history, ChatOn(us).History(them));
    test.Equal(history, ChatOn(them).History(us));

    IChat ChatOn(string node) =>
        test.Process.Client<IChat>(ProcessId.Parse("__package__:__package__:__publisher__").At(node), TimeSpan.FromSeconds(30));
});
