using CsCheck;

namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class TimerTests(bool likeHyperdrive) : AppFixture
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    // Far under the default, so that any growth shows.
    protected override NodeOptions Options => new() { Limits = new() { MaxPendingRequests = 64 } };

    [TestCase("after", 0)]
    [TestCase("after", -1)]
    [TestCase("every", 1)]
    [TestCase("sleep", 0)]
    public async Task Cancelled_timers_do_not_count(string kind, int drift)
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.Reset _) =>
            {
                for (var i = 0; i < 100_001; i++)
                {
                    var delay = Hour + TimeSpan.FromMilliseconds(drift * i * 10);
                    using var cancel = new CancellationTokenSource();
                    if (kind == "sleep")
                        app.Process.SleepAsync(delay, cancel.Token);
                    else
                        (kind == "after" ? app.After(delay, Wrong) : app.Every(delay, Wrong)).Dispose();
                    cancel.Cancel();
                }

                app.After(2 * Hour, () => app.Process.Print("rang"));
            });

            void Wrong() => app.Process.Print("wrong");
        });
        var answer = AskAsync(app, "\"Reset\"");
        await Test.AdvanceAsync((2 * Hour) - Second);
        Assert.That(Test.Prints, Is.Empty);
        await Test.AdvanceAsync(Second);

        Assert.That((await answer, Test.Prints.Single().Text), Is.EqualTo(("null", "rang")));
    }

    [Test]
    public async Task Many_sleeps_end_on_time_and_in_order([Values] bool clockJumps)
    {
        var plans = Gen.Select(Gen.Int[0, 40], Gen.Bool).Array[200].Generate(new PCG(1, 7), null, out _);
        var ended = new List<(int Index, int At)>();
        var probe = Test.AddProbe("sleeper");
        var all = probe.RunAsync(process =>
        {
            var start = process.Time.GetTimestamp();
            return Task.WhenAll(plans.Select(async (plan, index) =>
            {
                using var cancel = new CancellationTokenSource();
                var sleep = process.SleepAsync((plan.Item1 + 1) * Second, cancel.Token);
                if (plan.Item2)
                    cancel.Cancel();
                await sleep.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
                if (!sleep.IsCanceled)
                    ended.Add((index, (int)Math.Round(process.Time.GetElapsedTime(start).TotalSeconds)));
            }).ToList());
        });
        await Test.WaitUntilIdleAsync();
        if (clockJumps)
            Test.Clock.Advance(41 * Second);
        await Test.AdvanceAsync(clockJumps ? TimeSpan.Zero : 41 * Second);
        await all;

        var expected = plans.Index().Where(plan => !plan.Item.Item2).OrderBy(plan => plan.Item.Item1).ToList();
        Assert.That(ended.Select(each => each.Index), Is.EqualTo(expected.Select(plan => plan.Index)));
        if (!clockJumps)
            Assert.That(ended.Select(each => each.At), Is.EqualTo(expected.Select(plan => plan.Item.Item1 + 1)));
    }

    [Test]
    public async Task A_request_can_be_answered_after_a_sleep_however_many_others_there_are([Values(0, 20)] int others)
    {
        var app = Test.AddProcess("app", async process =>
        {
            for (var i = 0; i < others; i++)
                _ = process.SleepAsync(Second);
            var request = (IncomingRequest)process.Receive();
            await process.SleepAsync(2 * Second);
            request.Respond("late");
        });
        var answer = AskAsync(app, "");
        await Test.AdvanceAsync(2 * Second);

        Assert.That(await answer, Is.EqualTo("late"));
    }

    [Test]
    public async Task Every_sleep_fails_if_the_timer_may_not_answer()
    {
        var sleeps = Test.AddProbe("private", Bare).RunAsync(async process =>
        {
            var all = Enumerable.Range(0, 20).Select(_ => process.SleepAsync(Second)).ToList();
            await Task.WhenAll(all).ContinueWith(_ => { }, TaskScheduler.FromCurrentSynchronizationContext());
            return all.Select(sleep => sleep.Exception?.InnerException);
        });
        await Test.AdvanceAsync(6 * Second);

        Assert.That(await sleeps, Has.All.TypeOf<SendException>());
    }
}
