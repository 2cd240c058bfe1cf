using ProcessLib;

// A script runs once for each terminal line: send:__package__:__publisher__ fake2.dev Hello!
Script.Run(arguments =>
{
    if (arguments.Split(' ', 2, StringSplitOptions.RemoveEmptyEntries) is not [var node, var text])
        throw new ArgumentException("usage: send NODE TEXT");

    var process = ProcessContext.Current;
    process.Client<IChat>(process.Local(ProcessId.Parse("__package__:__package__:__publisher__"))).Send(new SendRequest(node, text));
    return "";
});
