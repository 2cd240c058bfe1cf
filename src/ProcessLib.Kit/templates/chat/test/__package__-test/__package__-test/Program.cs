using ProcessLib;

PackageTest.Run("__package__-test", async test =>
{
    var (us, them) = (test.Nodes[0], test.Nodes[1]);
    ChatResponse history = new ChatResponse.History([new ChatMessage(us, "hello")]);

    test.Equal(new ChatResponse.Send(), ChatOn(us).Send(new SendRequest(them, "hello")));
    test.Equal(history, ChatOn(us).History(them));

    // The message is on its way.
    while (ChatOn(them).History(us) is ChatResponse.History([]))
        await test.Process.SleepAsync(TimeSpan.FromMilliseconds(100));
    test.Equal(history, ChatOn(them).History(us));

    IChat ChatOn(string node) =>
        test.Process.Client<IChat>(ProcessId.Parse("__package__:__package__:__publisher__").At(node), TimeSpan.FromSeconds(30));
});
