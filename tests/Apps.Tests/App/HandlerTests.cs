using System.Text.Json;

namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class HandlerTests(bool likeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [TestCase("\"GetCount\"", "3")]
    [TestCase("""{"GetCount":null}""", "3")]
    [TestCase("""{"Add":18446744073709551614}""", """{"Ok":18446744073709551615}""")]
    [TestCase("""{"Add":0}""", """{"Err":"nothing to add"}""")]
    [TestCase("""{"MoveItem":["x",3]}""", "\"x to 3\"")]
    [TestCase("\"Reset\"", "null")]
    public async Task Case_handlers_speak_the_hyperapp_convention(string body, string answer)
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.GetCount _) => 3);
            app.Handle<Counter.Add, Result<ulong, string>>(add => add.Amount == 0 ? "nothing to add" : add.Amount + 1);
            app.Handle(async (Counter.MoveItem move) =>
            {
                await Task.Yield();
                return $"{move.Name} to {move.To}";
            });
            app.Handle(async (Counter.Reset _) => await Task.Yield());
        });
        Assert.That(await AskAsync(app, body), Is.EqualTo(answer));
    }

    [Test]
    public async Task A_typed_call_writes_and_reads_the_hyperapp_convention()
    {
        var (callee, caller) = (Test.AddProbe("callee"), Test.AddProbe("caller"));
        var call = caller.RunAsync(process =>
            process.CallAsync<Counter, Result<int, string>>(callee.Address, new Counter.MoveItem("x", 3), 9 * Second));
        var request = await callee.NextRequestAsync();
        await callee.RespondAsync(request, new Response("""{"Ok":3}"""));
        Assert.That((request.Text, request.Timeout, (await call).Value), Is.EqualTo(("""{"MoveItem":["x",3]}""", 9 * Second, 3)));

        var mistyped = caller.RunAsync(process => process.Call<Counter, int>(callee.Address, new Counter.GetCount()));
        await callee.RespondAsync(await callee.NextRequestAsync(), new Response("\"three\""));
        Assert.That(() => mistyped, Throws.InstanceOf<JsonException>());

        await caller.RunAsync(process => process.Send(callee.Address, new Counter.Add(1)));
        request = await callee.NextRequestAsync();
        Assert.That((request.Text, request.ExpectsResponse), Is.EqualTo(("""{"Add":1}""", false)));
    }

    [TestCase("\"Reset\"", "\"case\"")]
    [TestCase("\"Fail\"", "\"union\"")]
    [TestCase("[1,2]", "2")]
    [TestCase("hello", "raw hello")]
    public async Task A_case_goes_before_its_union_and_that_before_a_raw_handler(string body, string answer)
    {
        var app = StartApp(app =>
        {
            app.HandleRaw(request => new Response("raw " + request.Text));
            app.Handle<Counter, string>((_, _) => "union");
            app.Handle((Counter.Reset _) => "case");
            app.Handle((int[] numbers) => numbers.Length);
        });
        Assert.That(await AskAsync(app, body), Is.EqualTo(answer));
    }

    [Test]
    public async Task A_handler_sees_its_request_and_answers_with_a_blob_and_capabilities()
    {
        var app = StartApp(app => app.Handle(async (Counter.GetCount _, HandlerContext context) =>
        {
            await Task.Yield();
            context.ResponseBlob = BlobOf(TextOf(context.Blob) + " back", "text/plain");
            context.ResponseCapabilities = [Capability.Messaging(app.Process.Address)];
            return $"{context.Source} {context.IsLocal} {context.Capabilities.Single().Issuer.Process.Name}";
        }));
        var caller = Test.AddProbe("caller");
        var response = await caller.CallAsync(
            Ask(app, "\"GetCount\"") with
            {
                Blob = BlobOf("there"),
                Capabilities = [Capability.Messaging(caller.Address)],
            });
        Assert.That((response.ReadJson<string>(), TextOf(response.Blob)), Is.EqualTo(($"{caller.Address} True caller", "there back")));
        Assert.That(response.Capabilities, Is.EqualTo(new[] { Capability.Messaging(app) }));
    }

    [TestCase("{", "It is not a Counter: Expected")]
    [TestCase("""{"Add":-1}""", "(at $.Add)")]
    [TestCase("\"Reset\"", "There is no handler of Reset.")]
    [TestCase(
        "\"Fail\"",
        "The handler of Fail failed on a request from fake.dev@caller:probes:test.os.\nSystem.InvalidOperationException: sync")]
    [TestCase("""{"Add":1}""", "InvalidOperationException: async")]
    [TestCase("""{"MoveItem":["x",3]}""", "A value is null")]
    public async Task A_bad_request_or_a_failed_handler_is_logged_and_gets_no_response(string body, string logged)
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.GetCount _) => 3);
            app.Handle<Counter.Fail, int>(int (_) => throw new InvalidOperationException("sync"));
            app.Handle((Counter.MoveItem _) => new Totals { Note = null! });
            app.Handle(async (Counter.Add _) =>
            {
                await Task.Yield();
                throw new InvalidOperationException("async");
            });
        });
        var caller = Test.AddProbe("caller");
        await caller.SendAsync(Ask(app, body));
        var print = await Test.WaitForPrintAsync("a request from");
        if (!likeHyperdrive)
            await caller.NextErrorAsync();
        Assert.That((print.Verbosity, await AskAsync(app, "\"GetCount\""), caller.QueuedMessages), Is.EqualTo((0, "3", 0)));
        Assert.That(print.Text, Does.Contain(logged));
    }

    [Test]
    public async Task An_async_void_method_that_throws_does_not_end_the_app()
    {
        static async void Careless()
        {
            await Task.Yield();
            throw new InvalidOperationException("careless");
        }

        var app = StartApp(app =>
        {
            app.Handle((Counter.GetCount _) => 3);
            app.Handle((Counter.Fail _) => Careless());
            app.Handle(async (Counter.Reset _) =>
            {
                Careless();
                await Task.Delay(Timeout.Infinite, app.Stopping);
            });
        });
        await TellAsync(app, "\"Fail\"");
        await TellAsync(app, "\"Reset\"");
        await Test.WaitForPrintAsync("careless", occurrence: 2);
        Assert.That(await AskAsync(app, "\"GetCount\""), Is.EqualTo("3"));
    }

    [Test]
    public async Task Two_handlers_for_the_same_callers_end_the_app_at_its_start()
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.Reset _) => 1);
            app.Handle((Counter.Reset _) => 2).AllowRemote();
        });
        Assert.That((await Test.WaitForExitAsync(app.Process)).Error, Does.Contain("The handler of Reset is given twice"));
    }

    [Test]
    public async Task Requests_past_the_limit_are_refused_until_handlers_end()
    {
        var gate = new TaskCompletionSource();
        var app = StartApp(app =>
        {
            app.MaxConcurrentRequests = 2;
            app.Handle((Counter.Reset _) => gate.Task);
        });
        var calls = Enumerable.Range(0, 3).Select(_ => Node.CallAsync(Ask(app, "\"Reset\""))).ToList();
        await Test.WaitForPrintAsync("2 are being handled, which is MaxConcurrentRequests");
        gate.SetResult();
        await Task.WhenAll(calls[..2]).WaitAsync(Test.Patience);
        Assert.That(await AskAsync(app, "\"Reset\""), Is.EqualTo("null"));
        if (likeHyperdrive)
            Assert.That(calls[2].IsCompleted, Is.False);
        else
            Assert.That(() => calls[2].WaitAsync(Test.Patience), Throws.Exception.With.Property("Reason").EqualTo(SendErrorReason.Busy));
    }

    [Test]
    public async Task Outcomes_of_plain_sends_have_a_handler()
    {
        var callee = Test.AddProbe("callee");
        StartApp(app =>
        {
            app.OnStart(() => app.Process.Send(Ask(callee.Address, "q")));
            app.HandleOutcomes(outcome => app.Process.Print("got " + ((IncomingResponse)outcome).Text));
        });
        await callee.RespondAsync(await callee.NextRequestAsync(), new Response("a"));
        Assert.That((await Test.WaitForPrintAsync("got")).Text, Is.EqualTo("got a"));
    }

    [TestCase("not JSON")]
    [TestCase("\"Reset\"")]
    public async Task A_request_that_stays_unanswered_does_not_hold_up_later_forwarded_ones(string body)
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.GetCount _) => 3);
            app.Handle((Counter.Reset _) => Task.Delay(Timeout.Infinite, app.Stopping));
        });
        var (relay, caller) = (Test.AddProbe("relay"), Test.AddProbe("caller"));

        async Task ForwardAsync(string text)
        {
            await caller.SendAsync(Ask(relay.Address, text));
            var request = await relay.NextRequestAsync();
            await relay.RunAsync(_ => request.Forward(app));
        }

        // The app parks its prompt with four messages to itself. Each of these one-way requests queues behind one of them.
        await ForwardAsync(body);
        for (var i = 1; i <= 6; i++)
        {
            await TellAsync(app, "\"Fail\"");
            await Test.WaitForPrintAsync("no handler of Fail", i);
        }

        if (body == "not JSON" && !likeHyperdrive)
            Assert.That((await caller.NextErrorAsync()).Reason, Is.EqualTo(SendErrorReason.NotHandled));
        await ForwardAsync("\"GetCount\"");
        Assert.That((await caller.NextResponseAsync()).Text, Is.EqualTo("3"));
    }
}
