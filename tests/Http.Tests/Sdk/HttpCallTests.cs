namespace ProcessLib.Tests;

[Wire]
public abstract record CounterCall
{
    public sealed record GetCount : CounterCall;

    public sealed record Status : CounterCall;

    public sealed record Reset : CounterCall;

    [WireTuple]
    public sealed record Add(int Amount) : CounterCall;
}

public sealed class HttpCallTests : AppFixture
{
    [SetUp]
    public Task StartCounter() => Start(app =>
    {
        var count = app.State<int>();
        app.Handle<CounterCall.GetCount, int>(_ => count.Value).AllowHttp();
        app.Handle<CounterCall.Reset>(_ => count.Value = 0);
        app.Handle<CounterCall.Add, Result<int, string>>(async add =>
        {
            await Task.Yield();
            return add.Amount < 0 ? "negative" : count.Value += add.Amount;
        }).AllowHttp("post");
        app.Handle<CounterCall.Status, string>(
                (_, context) => context.Http is { } http ? http.ResponseHeaders["X-Who"] = http.Query("who") ?? "" : "")
            .AllowHttp("GET", "/status");
        app.MapCalls("/status").AllowAnonymous();
    });

    [TestCase("POST", """{"Add":5}""", 200, """{"Ok":5}""")]
    [TestCase("POST", """{"Add":-1}""", 200, """{"Err":"negative"}""")]
    [TestCase("POST", """{"GetCount":null}""", 200, "0")]
    [TestCase("POST", "\"GetCount\"", 200, "0")]
    [TestCase("GET", null, 200, "0")]
    [TestCase("POST", """{"Nope":1}""", 400, "Invalid request format: ")]
    [TestCase("PUT", """{"Add":5}""", 404, "No handler")]
    [TestCase("POST", "\"Reset\"", 404, "No handler")]
    [TestCase("GET", "\"Status\"", 404, "No handler")]
    public async Task HYP_5_to_7_calls_at_the_usual_path(string method, string? body, int status, string text)
    {
        var answer = await Call(method, "/api", body);
        Assert.That(answer.Status, Is.EqualTo(status));
        Assert.That(answer.Text, Does.StartWith(text));
    }

    [Test]
    public async Task An_open_path_exposes_only_the_handlers_that_name_it()
    {
        using var status = await Send("GET", Root + "/status?who=me", null);
        Assert.That((status.Headers.GetValues("X-Who").Single(), await status.Content.ReadAsStringAsync()), Is.EqualTo(("me", "\"me\"")));
        Assert.That((await Visitor.SendAsync("POST", Root + "/status", """{"Add":5}""")).Status, Is.EqualTo(404));
        Assert.That((await Visitor.SendAsync("POST", Root + "/status")).Status, Is.EqualTo(404));
        Assert.That((await Visitor.SendAsync("POST", Root + "/api", """{"Add":5}""")).Text, Does.Contain("Log in"));
    }
}
