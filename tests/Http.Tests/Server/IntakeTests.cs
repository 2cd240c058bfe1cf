namespace ProcessLib.Tests;

/// <summary>What the server hands one process at a time, whatever its language.</summary>
public sealed class IntakeTests : WebFixture
{
    private const string Wait = "X-Hyperware-Http-Server-Timeout";

    private static readonly string Large = new('x', 200_000);

    // A quarter of it holds one large body.
    protected override NodeOptions Options => base.Options with { Limits = new() { MaxMemoryBytes = 1 << 20 } };

    [SetUp]
    public Task BindRoot() => Bind("/");

    [Test]
    public async Task A_large_body_waits_for_the_one_before_it_and_a_small_one_does_not()
    {
        var first = Visitor.SendAsync("POST", Root, Large);
        var held = await App.NextRequestAsync();
        await App.RunAsync(_ => held.Defer());
        var second = Visitor.SendAsync("POST", Root, Large + "2");
        await Test.WaitForPrintAsync("wait their turn");

        var small = Visitor.SendAsync("POST", Root, "small");
        Assert.That(TextOf((await Answer()).Blob), Is.EqualTo("small"));
        await App.RespondAsync(held, new Response("""{"status":201,"headers":{}}"""));
        Assert.That(TextOf((await Answer()).Blob), Does.EndWith("2"));
        Assert.That(((await first).Status, (await second).Status, (await small).Status), Is.EqualTo((201, 200, 200)));
    }

    [Test]
    public async Task A_body_keeps_its_turn_when_its_client_gives_up_and_one_that_waits_in_vain_gets_503()
    {
        var impatient = Send("POST", Root, Large, (Wait, "1"));
        await App.NextRequestAsync();
        Test.Clock.Advance(Second);
        Assert.That((await impatient).StatusCode, Is.EqualTo(HttpStatusCode.GatewayTimeout));

        var waiting = Send("POST", Root, Large, (Wait, "2"));
        await Test.WaitForPrintAsync("wait their turn");
        Test.Clock.Advance(2 * Second);

        using var refused = await waiting;
        Assert.That((refused.StatusCode, refused.Headers.RetryAfter?.Delta), Is.EqualTo((HttpStatusCode.ServiceUnavailable, Second)));
        Assert.That(await refused.Content.ReadAsStringAsync(), Does.Contain("MaxMemoryBytes"));
        Assert.That(App.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task The_clients_of_a_process_that_ends_are_told_at_once()
    {
        var held = Visitor.SendAsync("POST", Root, Large);
        await App.NextRequestAsync();
        var waiting = Visitor.SendAsync("POST", Root, Large);
        await Test.WaitForPrintAsync("wait their turn");

        Node.Kill(App.Address.Process);

        Assert.That(((await held).Status, (await waiting).Status), Is.EqualTo((502, 502)));
    }
}
