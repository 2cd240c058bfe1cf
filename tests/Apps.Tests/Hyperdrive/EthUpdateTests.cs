namespace ProcessLib.Tests;

/// <summary>An Ethereum update takes the prompt on Hyperdrive, and leaves it here. An answer must arrive on both.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class EthUpdateTests(bool likeHyperdrive) : AppFixture
{
    private const string Update = """{"Ok":{"id":1,"result":7}}""";

    private Probe _eth = null!;

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    protected override NodeOptions Options => new() { DisabledServices = ["eth:distro:sys"] };

    [SetUp]
    public void StandInForTheService() => _eth = Test.AddProbe("eth:distro:sys");

    [Test]
    public async Task A_handler_that_awaits_an_update_answers([Values] bool callsFirst)
    {
        var app = StartApp(app =>
        {
            var updated = new TaskCompletionSource();
            app.Handle(async (Counter.GetCount _) =>
            {
                await updated.Task;
                if (callsFirst)
                    await app.Process.SleepAsync(TimeSpan.Zero);
                return 7;
            });
            app.HandleRaw(Response? (_) =>
            {
                updated.SetResult();
                return null;
            });
        });
        var answer = AskAsync(app, "\"GetCount\"");
        await UpdateAsync(app);

        Assert.That(await answer.WaitAsync(10 * Second), Is.EqualTo("7"));
    }

    [Test]
    public async Task A_plain_loop_that_has_subscribed_answers_after_an_update([Values] bool forwards)
    {
        var other = Test.AddProcess("other", process => ((IncomingRequest)process.Receive()).Respond("7"));
        var app = Test.AddProcess("app", process =>
        {
            process.Send(new Request(_eth.Address, """{"SubscribeLogs":{}}"""));
            var request = (IncomingRequest)process.Receive();
            process.Receive();
            if (forwards)
                request.Forward(other);
            else
                request.Respond("7");
        });
        var answer = AskAsync(app, "ask");
        await UpdateAsync(app);

        Assert.That(await answer.WaitAsync(10 * Second), Is.EqualTo("7"));
    }

    [Test]
    public async Task A_request_that_only_looks_forwarded_does_not_answer_the_one_before_an_update()
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.Reset _) => new TaskCompletionSource().Task);
            app.Handle((Counter.GetCount _) => 7);
            app.Handle((Counter.Fail _, HandlerContext from) => { app.Process.Call(Ask(from.Source, "hold")); });
        });
        var (holder, caller, idler) = (Test.AddProbe("holder"), Test.AddProbe("caller"), Test.AddProbe("idler"));
        await holder.SendAsync(new Request(app, "\"Fail\""));
        var hold = await holder.NextRequestAsync();
        await caller.SendAsync(Ask(app, "\"Reset\""));
        await UpdateAsync(app);
        await idler.SendAsync(new Request(app, "\"GetCount\"") { Inherit = true });
        await holder.RespondAsync(hold, new Response(""));
        await Test.AdvanceAsync(Second);

        Assert.That(caller.QueuedMessages, Is.Zero);
    }

    private async Task UpdateAsync(Address app)
    {
        await Test.WaitUntilIdleAsync();
        _eth.Allow(app);
        await _eth.SendAsync(new Request(app, Update));
        await Test.WaitUntilIdleAsync();
    }
}
