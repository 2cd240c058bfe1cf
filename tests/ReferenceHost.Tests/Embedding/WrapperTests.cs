using System.Collections.Concurrent;

namespace ProcessLib.Tests;

public sealed class WrapperTests
{
    [Test]
    public async Task A_wrapper_can_change_what_a_process_receives_and_sends()
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { WrapHost = (host, _) => IsApp(host) ? new Brackets(host) : host });

        Assert.That((await test.CallAsync(test.AddProcess("app", Programs.Echo), "hi")).Text, Is.EqualTo("[(hi)]"));
    }

    [Test]
    public async Task A_program_can_wrap_the_host_of_another()
    {
        await using var test = await TestNode.StartAsync();
        var app = test.AddProcess("app", new Bracketed(ProcessProgram.InProcess(Programs.Echo)));

        Assert.That((await test.CallAsync(app, "hi")).Text, Is.EqualTo("[(hi)]"));
    }

    [Test]
    public async Task A_wrapped_process_wakes_when_another_thread_ends_its_task()
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { WrapHost = (host, _) => new Brackets(host) });
        var outside = new TaskCompletionSource<string>();
        test.AddProcess("app", async process => process.Print(await outside.Task));
        await test.WaitUntilIdleAsync();

        outside.SetResult("woken");

        Assert.That((await test.WaitForPrintAsync("woken")).Source.Name, Is.EqualTo("app"));
    }

    [Test]
    public async Task A_wrapper_sees_todays_names_whatever_the_dialect()
    {
        var targets = new ConcurrentQueue<string>();
        await using var test = await TestNode.StartAsync(
            new NodeOptions { WrapHost = (host, _) => IsApp(host) ? new Watcher(host, targets.Enqueue) : host });
        var program = ProcessProgram.InProcess(process => process.Send(new Request(Address.Parse("our@http_server:distro:sys"), "")));

        await test.WaitForExitAsync(test.AddProcess("app", program.WithDialect(Dialect.Kinode09)).Process);

        Assert.That(targets, Is.EqualTo(["http-server:distro:sys"]));
    }

    [Test]
    public async Task A_wrapper_that_throws_ends_only_its_process()
    {
        await using var test = await TestNode.StartAsync(
            new NodeOptions { WrapHost = (host, _) => IsApp(host) ? throw new InvalidOperationException("not this one") : host });

        var exit = await test.WaitForExitAsync(test.AddProcess("app", Programs.Echo).Process);

        Assert.That(exit.Error, Does.Contain("not this one"));
        Assert.That((await test.CallAsync(test.AddProcess("other", Programs.Echo), "hi")).Text, Is.EqualTo("hi"));
    }

    private static bool IsApp(IProcessHost host) => host.Our().Process.Name == "app";

    private sealed class Brackets(IProcessHost inner) : ProcessHostWrapper(inner)
    {
        public override Message Receive() => base.Receive() is var message && message is IncomingRequest request
            ? new IncomingRequest(request.Source, System.Text.Encoding.UTF8.GetBytes($"({request.Text})")) { Timeout = request.Timeout }
            : message;

        public override void SendResponse(Response response) =>
            base.SendResponse(response with { Body = (byte[])[(byte)'[', .. response.Body.Span, (byte)']'] });
    }

    private sealed class Watcher(IProcessHost inner, Action<string> saw) : ProcessHostWrapper(inner)
    {
        public override void SendRequest(Request request)
        {
            saw(request.Target.Process.ToString());
            base.SendRequest(request);
        }
    }

    private sealed class Bracketed(ProcessProgram inner) : ProcessProgram
    {
        public override void Run(IProcessHost host) => inner.Run(new Brackets(host));
    }
}
