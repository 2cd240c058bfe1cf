using System.Text;

namespace ProcessLib.Tests;

/// <summary>Who may call a handler (HYP-3, HYP-4).</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class CallerTests(bool likeHyperdrive) : AppFixture
{
    private static readonly Address Peer = Address.Parse("other.dev@app:probes:test.os");

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [TestCase("\"GetCount\"", "local", "The handler of GetCount is not open to other nodes; AllowRemote() would open it.")]
    [TestCase("\"Reset\"", "both", "both from other.dev")]
    [TestCase("\"Fail\"", "raw \"Fail\"", "remote")]
    [TestCase("""{"Add":1}""", "own for local", "own for remote")]
    [TestCase("hello", "raw hello", "It is not a Counter")]
    public async Task A_handler_runs_only_for_the_callers_that_it_is_open_to(string body, string forLocal, string forRemote)
    {
        var app = StartApp(app =>
        {
            void Say(string text) => app.Process.Print("ran: " + text);
            app.Handle((Counter.GetCount _) => Say("local"));
            app.Handle((Counter.Reset _, HandlerContext from) => Say(from.IsLocal ? "both" : "both from " + from.Source.Node))
                .AllowRemote();
            app.Handle((Counter.Fail _) => Say("remote")).RemoteOnly();
            app.Handle((Counter.Add _) => Say("own for local"));
            app.Handle((Counter.Add _) => Say("own for remote")).RemoteOnly();
            app.HandleRaw(request =>
            {
                Say("raw " + request.Text);
                return default(Response);
            });
        });

        await TellAsync(app, body);
        await Node.Kernel.Dispatcher.ReceiveAsync(new Envelope(1, Peer, app, IsRequest: true, Encoding.UTF8.GetBytes(body)), default);
        Assert.That((await Test.WaitForPrintAsync("probes:test.os: ")).Text, Does.EndWith(forLocal));
        Assert.That((await Test.WaitForPrintAsync("probes:test.os: ", occurrence: 2)).Text, Does.Contain(forRemote));
    }
}
