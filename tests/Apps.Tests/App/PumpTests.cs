using AppChecks;

namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class PumpTests(bool likeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public async Task Answered_requests_do_not_pile_up_timers_on_a_clock_that_stands_still()
    {
        await Reboot(Options with { Limits = new() { MaxTimers = 1100 } });
        var app = StartApp(app => app.Handle(async (Check.Ping ping) =>
        {
            await Task.Yield();
            return ping.Id;
        }));
        for (var i = 0; i < 1500; i++)
            Assert.That(await AskAsync(app, $$"""{"Ping":{{i}}}"""), Is.EqualTo($"{i}"));
        Assert.That(Test.Prints.Select(print => print.Text), Has.None.Contain("refused a timer"));
    }

    [Test]
    public async Task A_forwarded_response_that_waited_for_a_rival_leaves_with_the_rivals()
    {
        var gate = new TaskCompletionSource();
        var app = StartApp(app =>
        {
            app.Handle((Counter.Reset _) => gate.Task);
            app.Handle((Counter.GetCount _) => app.Process.Print("counted"));

            // Blocking, so that both requests are queued before the app can park its prompt between them.
            app.Handle((Counter.Fail _, HandlerContext from) => { app.Process.Call(Ask(from.Source, "hold")); });
        });
        var (relay, caller) = (Test.AddProbe("relay"), Test.AddProbe("caller"));
        await relay.SendAsync(new Request(app, "\"Fail\""));
        var hold = await relay.NextRequestAsync();
        await relay.RunAsync(_ => hold.Defer());
        var slow = AskAsync(app, "\"Reset\"");
        await caller.SendAsync(Ask(relay.Address, "\"GetCount\""));
        var request = await relay.NextRequestAsync();
        await relay.RunAsync(_ => request.Forward(app));
        await relay.RespondAsync(hold, new Response(""));
        await relay.RunAsync(process => process.SleepAsync(TimeSpan.Zero));

        await Test.WaitForPrintAsync("counted");
        await TellAsync(app, "\"GetCount\"");
        await Test.WaitForPrintAsync("counted", occurrence: 2);
        Assert.That((slow.IsCompleted, caller.QueuedMessages), Is.EqualTo((false, 0)));
        gate.SetResult();
        Assert.That((await slow, (await caller.NextResponseAsync()).Text), Is.EqualTo(("null", "null")));
    }
}
