using System.Collections.Concurrent;

namespace ProcessLib.Tests;

/// <summary>However many requests wait, what the SDK sends for them must fit Hyperdrive's mailbox of 100.</summary>
public sealed class CrowdTests : AppFixture
{
    private const int Crowd = 300;

    protected override bool IsLikeHyperdrive => true;

    [Test]
    public async Task A_busy_app_with_many_deferred_requests_does_not_fill_its_mailbox([Values] bool eachSleeps)
    {
        var gate = new TaskCompletionSource();
        using var isBusy = new SemaphoreSlim(0);
        using var mayGoOn = new SemaphoreSlim(0);
        var app = StartApp(app =>
        {
            app.Handle(async (Counter.Add add) =>
            {
                await (eachSleeps ? app.Process.SleepAsync(Second) : gate.Task);
                return add.Amount;
            });
            app.Handle((Counter.GetCount _) => 0);
            app.Handle((Counter.Reset _) =>
            {
                isBusy.Release();
                mayGoOn.Wait();
                gate.SetResult();
            });
        });
        var answers = Enumerable.Range(0, Crowd).Select(i => AskAsync(app, $$"""{"Add":{{i}}}""")).ToList();
        await AskAsync(app, "\"GetCount\"");
        await TellAsync(app, "\"Reset\"");
        await isBusy.WaitAsync();
        Test.Clock.Advance(2 * Second);
        mayGoOn.Release();

        Assert.That(await Task.WhenAll(answers), Is.EqualTo(Enumerable.Range(0, Crowd).Select(i => $"{i}")));
    }

    [Test]
    public async Task Many_deferred_requests_are_answered_when_no_timer_can_be_called_back()
    {
        await using var test = await TestNode.StartAsync(TimeProvider.System, new NodeOptions().LikeHyperdrive());
        var app = test.AddProcess("app", process =>
        {
            var waiting = new Stack<IncomingRequest>();
            while (waiting.Count < Crowd)
            {
                waiting.Push((IncomingRequest)process.Receive());
                waiting.Peek().Defer();
            }

            foreach (var request in waiting)
                request.Respond(request.Body);
        });
        var answers = await Task.WhenAll(Enumerable.Range(0, Crowd).Select(i => test.CallAsync(app, $"{i}")));

        Assert.That(answers.Select(answer => answer.Text), Is.EqualTo(Enumerable.Range(0, Crowd).Select(i => $"{i}")));
        Assert.That((await test.WaitForExitAsync(app.Process)).Reason, Is.EqualTo(ProcessExitReason.Returned));
    }

    [Test]
    public async Task Waiting_requests_leave_the_app_idle_and_cost_nothing_once_they_have_timed_out()
    {
        var sent = new ConcurrentQueue<Request>();
        await Reboot(new() { WrapHost = (host, _) => new Spy(host, sent) });
        var app = StartApp(app => app.Handle((Counter.Reset _) => new TaskCompletionSource().Task));
        var caller = Test.AddProbe("caller");
        await caller.RunAsync(process => process.Send(Enumerable.Repeat(Ask(app, "\"Reset\"", seconds: 1), 90)));
        await Test.AdvanceAsync(2 * Second);
        sent.Clear();
        await Test.AdvanceAsync(10 * Second);

        Assert.That((sent.Count, caller.QueuedMessages), Is.EqualTo((0, 90)));
    }

    private sealed class Spy(IProcessHost inner, ConcurrentQueue<Request> sent) : ProcessHostWrapper(inner)
    {
        public override void SendRequest(Request request)
        {
            sent.Enqueue(request);
            base.SendRequest(request);
        }
    }
}
