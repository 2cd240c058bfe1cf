using System.Net.WebSockets;

namespace ProcessLib.Tests;

/// <summary>What a web client hears when its request fails. The clock stands still, so each hears at once.</summary>
public sealed class FailureTests : WebFixture
{
    private const string BindRoot = """{"Bind":{"path":"/","authenticated":false,"local_only":false,"cache":false}}""";
    private const string Gone = "app:demo:pub.os is not running, or ended before it answered.\n";

    protected override NodeOptions Options => base.Options with { Limits = new() { MaxMessageBytes = 100_000 } };

    [Test]
    public async Task A_process_that_crashes_or_returns_gives_502_without_its_report([Values] bool crashes)
    {
        Test.AddProcess(Root[1..], process =>
        {
            process.HttpServer.Bind("/", RouteAccess.Anonymous);
            process.Print("is running");
            process.Receive();
            if (crashes)
                throw new InvalidOperationException("A secret.");
        });
        await Test.WaitForPrintAsync("is running");
        Assert.That(await Visitor.GetAsync(Root), Is.EqualTo((502, Gone)));
    }

    [Test]
    public async Task A_request_that_was_passed_on_outlives_the_process_that_took_it()
    {
        await Bind("/");
        var worker = Test.AddProbe("worker:demo:pub.os");
        var asking = Status(Root);
        var taken = await App.NextRequestAsync();
        await App.RunAsync(_ => taken.Forward(worker.Address));
        var passed = await worker.NextRequestAsync();
        Node.Kill(App.Address.Process);
        await Test.WaitForExitAsync(App.Address.Process);

        await worker.RespondAsync(passed, new Response("""{"status":201,"headers":{}}"""));
        Assert.That(await asking, Is.EqualTo(201));
    }

    [Test]
    public async Task A_process_that_the_server_may_not_message_gives_502()
    {
        Test.AddProcess(
            Root[1..],
            process =>
            {
                process.Send(new Request(Server, BindRoot));
                process.Receive();
            },
            definition => Bare(definition) with { Capabilities = [Capability.Messaging(Server)] });
        await Test.WaitUntilIdleAsync();
        Assert.That(await Visitor.GetAsync(Root), Is.EqualTo((502, "app:demo:pub.os is not permitted to answer web requests.\n")));
    }

    [Test]
    public async Task A_request_that_is_too_large_with_its_headers_gives_413_and_such_an_answer_502()
    {
        await Bind("/");
        Assert.That((await Visitor.SendAsync("POST", Root, new string('x', 99_990))).Status, Is.EqualTo(413));

        var asking = Visitor.GetAsync(Root);
        await Answer(content: new string('x', 100_001));
        Assert.That(await asking, Is.EqualTo((502, "app:demo:pub.os gave an answer that is too large.\n")));
    }

    [Test]
    public async Task A_socket_to_a_process_that_is_not_running_is_refused()
    {
        await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""");
        Node.Kill(App.Address.Process);
        await Test.WaitForExitAsync(App.Address.Process);
        Assert.That(() => Visitor.ConnectAsync(Root), Throws.TypeOf<WebSocketException>().With.Message.Contains("502"));
    }
}
