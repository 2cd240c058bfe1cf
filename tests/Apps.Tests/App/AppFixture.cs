namespace ProcessLib.Tests;

public abstract class AppFixture : NodeFixture
{
    protected override NodeOptions Options => new() { Verbosity = 1 };

    protected Address StartApp(Action<ProcessApp> configure, string name = "app") => Test.AddProcess(name, _ =>
    {
        var app = ProcessApp.Create();
        configure(app);
        app.Run();
    });

    protected async Task<string> AskAsync(Address target, string body) => (await Test.CallAsync(target, body)).Text;

    protected Task TellAsync(Address target, string body) => Node.SendAsync(new Request(target, body));
}

[Wire]
public abstract record Counter
{
    public sealed record GetCount : Counter;

    [WireTuple]
    public sealed record Add(ulong Amount) : Counter;

    [WireTuple]
    public sealed record MoveItem(string Name, int To) : Counter;

    public sealed record Reset : Counter;

    public sealed record Fail : Counter;
}

[Wire]
public sealed class Totals
{
    public ulong Count { get; set; }

    public string Note { get; set; } = "";
}
