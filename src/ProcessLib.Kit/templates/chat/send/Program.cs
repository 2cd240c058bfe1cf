using ProcessLib;

// A script runs once for each terminal line: send:__package__:__publisher__ fake2.dev Hello!
Script.Run(async arguments =>
{
    if (arguments.Split(' ', 2, StringSplitOptions.RemoveEmptyEntries) is not [var node, var text])
        throw new ArgumentException("usage: send NODE TEXT");

    var process = ProcessContext.Current;
    var chat = process.Client<IChat>(process.Local(ProcessId.Parse("__package__:__package__:__publisher__")), TimeSpan.FromSeconds(6));
    return await chat.SendAsync(new SendRequest(node, text)) is ChatResponse.Refused(var reason)
        ? throw new InvalidOperationException(reason)
        : "";
});
