namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class LifetimeTests(bool likeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public async Task Requests_wait_for_start_up_work_and_are_all_answered()
    {
        var source = Test.AddProbe("source");
        var app = StartApp(app =>
        {
            var start = 0UL;
            app.OnStart(async () => start = await app.Process.CallAsync<Unit, ulong>(source.Address, default));
            app.Handle((Counter.Add add) => start + add.Amount);
        });
        var question = await source.NextRequestAsync();
        Task<string>[] early = [AskAsync(app, """{"Add":1}"""), AskAsync(app, """{"Add":2}""")];
        await source.RespondAsync(question, new Response("10"));
        Assert.That(await Task.WhenAll(early), Is.EqualTo(new[] { "11", "12" }));
    }

    [Test]
    public async Task Failed_start_up_work_ends_the_process()
    {
        var app = StartApp(app => app.OnStart(void () => throw new InvalidOperationException("no schema")));
        Assert.That((await Test.WaitForExitAsync(app.Process)).Error, Does.Contain("no schema"));
    }

    [Test]
    public async Task Timers_follow_the_nodes_clock_outlive_a_failure_and_can_be_ended()
    {
        var app = StartApp(app =>
        {
            var events = "";
            var every = app.Every(10 * Second, () =>
            {
                events += "e";
                if (events.Length == 1)
                    throw new InvalidOperationException();
            });
            app.After(15 * Second, () => { events += "a"; });
            app.After(5 * Second, () => { events += "x"; }).Dispose();
            app.Handle((Counter.GetCount _) => events);
            app.Handle((Counter.Reset _) => every.Dispose());
        });

        async Task<string> AfterAsync(int seconds)
        {
            Test.Clock.Advance(seconds * Second);
            return (await Test.CallAsync(app, "\"GetCount\"")).ReadJson<string>();
        }

        Assert.That(
            new[] { await AfterAsync(0), await AfterAsync(9), await AfterAsync(1), await AfterAsync(10) },
            Is.EqualTo(new[] { "", "", "e", "eae" }));
        await AskAsync(app, "\"Reset\"");
        Assert.That(await AfterAsync(60), Is.EqualTo("eae"));
    }

    [Test]
    public async Task Stopping_cancels_tasks_and_lets_running_handlers_answer()
    {
        var slow = Test.AddProbe("slow");
        var app = StartApp(app =>
        {
            app.RunInBackground(stopping => Task.Delay(Timeout.Infinite, stopping));
            app.Handle((Counter.GetCount get) => app.Process.CallAsync<Counter, int>(slow.Address, get));
            app.Handle((Counter.Reset _) => app.Stop());
            app.OnStop(() => app.Process.Print("goodbye"));
        });
        var running = AskAsync(app, "\"GetCount\"");
        var question = await slow.NextRequestAsync();
        await AskAsync(app, "\"Reset\"");
        await TellAsync(app, "\"GetCount\"");
        await Test.WaitForPrintAsync("The app is stopping");
        await slow.RespondAsync(question, new Response("3"));

        Assert.That((await running, (await Test.WaitForExitAsync(app.Process)).Reason), Is.EqualTo(("3", ProcessExitReason.Returned)));
        Assert.That(Test.Prints.Select(print => print.Text), Has.Member("goodbye").And.None.StartWith("error"));
    }

    [Test]
    public async Task A_kill_as_an_async_handler_ends_leaves_the_host_running()
    {
        var app = StartApp(app => app.Handle(async (Counter.Reset _) =>
        {
            await Task.Yield();
            Node.Kill(app.Process.Address.Process);
        }));
        await Test.AddProbe("caller").SendAsync(Ask(app, "\"Reset\""));
        await Test.WaitUntilIdleAsync();

        Assert.That((await Test.WaitForExitAsync(app.Process)).Reason, Is.EqualTo(ProcessExitReason.Killed));
    }

    [Test]
    public async Task Stopping_does_not_wait_for_ever()
    {
        var app = StartApp(app =>
        {
            app.RunInBackground(_ => new TaskCompletionSource().Task);
            app.Handle((Counter.Reset _) => app.Stop());
        });
        await AskAsync(app, "\"Reset\"");
        await TellAsync(app, "\"Reset\"");
        await Test.WaitForPrintAsync("The app is stopping");
        Test.Clock.Advance(5 * Second);
        await Test.WaitForExitAsync(app.Process);
        Assert.That(Test.Prints.Select(print => print.Text), Has.Some.Contain("Stopped with 1 handlers or background tasks unfinished"));
    }
}
